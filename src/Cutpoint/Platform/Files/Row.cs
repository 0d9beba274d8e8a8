using System.Globalization;

namespace Cutpoint.Platform.Files;

/// <param name="Number">As an editor or a spreadsheet shows it.</param>
/// <param name="Damage">Why nothing from here on can be trusted, if so.</param>
internal readonly record struct Row(long Number, string[] Cells, string? Damage = null)
{
    /// <summary>For a workbook's row, the cells that hold a date, by their index.</summary>
    public Dictionary<int, DateTime>? Dates { get; init; }

    public bool IsEmpty => Array.TrueForAll(Cells, string.IsNullOrWhiteSpace);
}

/// <summary>A column that was found, and the option that names it.</summary>
internal sealed record FileColumn(string Option, string Name, int Index)
{
    public string In(Row row) => Index < row.Cells.Length ? row.Cells[Index] : "";

    /// <summary>A workbook's date is given in ISO 8601, since its order of day and month is not in doubt.</summary>
    public string DateIn(Row row) =>
        row.Dates?.TryGetValue(Index, out var date) is true
            ? date.ToString("s", CultureInfo.InvariantCulture)
            : Table.Tidy(In(row).TrimStart(SpreadsheetText.Mark));
}
