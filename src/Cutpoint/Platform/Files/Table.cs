using System.Globalization;
using Cutpoint.Core;
using Cutpoint.Platform.Errors;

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

/// <summary>
/// Any supported file as a header and rows of text. The header is the first row that has the wanted names.
/// </summary>
internal sealed class Table
{
    public const int MaxRowsAboveHeader = 100;

    private readonly IEnumerable<Row> rows;
    private readonly Row header;
    private readonly FileSettings settings;

    private Table(IEnumerable<Row> rows, string[] wanted, FileSettings settings, string? sheet = null)
    {
        this.rows = rows;
        this.settings = settings;
        Sheet = sheet;
        header = new Row(0, []);
        foreach (var row in rows.Take(MaxRowsAboveHeader))
        {
            var names = Array.ConvertAll(row.Cells, Tidy);
            var fit = (
                Wanted: wanted.Count(name => names.Contains(name, StringComparer.OrdinalIgnoreCase)),
                Named: names.Count(name => name != "" && !SpreadsheetText.LooksNumeric(name))
            );
            if (fit.CompareTo(Fit) > 0)
            {
                header = row with { Cells = names };
                Fit = fit;
            }
            if (Fit.Wanted == wanted.Length)
                break;
        }
    }

    public IReadOnlyList<string> ColumnNames => [.. header.Cells.Where(name => name != "")];

    private string? Sheet { get; }

    private (int Wanted, int Named) Fit { get; }

    /// <param name="file">Must be seekable, and stay open while the table is in use.</param>
    /// <param name="required">The options whose columns mark the header.</param>
    public static Table Open(Stream file, FileSettings settings, params string[] required)
    {
        if (file.Length > FileLimits.MaxBytes)
            throw FileLimits.Exceeded("The file is larger than 1 GiB.");

        var start = new byte[4];
        file.Position = 0;
        _ = file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        var wanted = Array.ConvertAll(required, option => Tidy(settings.ColumnFor(option) ?? option));
        var table = start switch
        {
            [(byte)'P', (byte)'K', 3 or 5, 4 or 6] => OfWorkbook(file, wanted, settings),
            [0xD0, 0xCF, 0x11, 0xE0] => throw FileLimits.Unreadable(
                "The file is an old or password-protected workbook. Save it as xlsx or CSV, without a password."
            ),
            [0x1F, 0x8B, ..] => throw FileLimits.Unreadable("The file is compressed with gzip. Unpack it first."),
            _ => DelimitedText
                .Readings(file)
                .Select(rows => new Table(rows, wanted, settings))
                .MaxBy(table => table.Fit),
        };
        return table is { Fit.Named: > 0 }
            ? table
            : throw FileLimits.Unreadable("The file is empty, or has no row of column names.");
    }

    /// <summary>One space between words and none around them.</summary>
    public static string Tidy(string text) =>
        string.Join(' ', text.Replace("\uFEFF", "").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    /// <summary>The first row's value under each of <see cref="ColumnNames"/>.</summary>
    public IReadOnlyList<string> FirstValues()
    {
        var first = Rows().FirstOrDefault().Cells ?? [];
        return
        [
            .. header
                .Cells.Index()
                .Where(cell => cell.Item != "")
                .Select(cell => first.ElementAtOrDefault(cell.Index) ?? ""),
        ];
    }

    public FileColumn Required(string option) => Optional(option) ?? throw Missing(option, UsualName(option));

    /// <summary>A column that the user named must be there; an empty name says that there is none.</summary>
    public FileColumn? Optional(string option)
    {
        var named = settings.ColumnFor(option);
        var name = Tidy(named ?? UsualName(option));
        if (name == "")
            return null;

        var matches = header
            .Cells.Index()
            .Where(cell => cell.Item.Equals(name, StringComparison.OrdinalIgnoreCase))
            .ToList();
        return matches switch
        {
            [] => named is null ? null : throw Missing(option, name),
            [var only] => new FileColumn(option, only.Item, only.Index),
            _ => throw ErrorCode.InvalidFile.At(
                option,
                $"Row {header.Number} has the column {UserText.Quote(name)} more than once.",
                "one column with that name"
            ),
        };
    }

    /// <summary>The rows below the header that are not empty. Each call reads the file again.</summary>
    public IEnumerable<Row> Rows()
    {
        var count = 0;
        foreach (var row in rows.Where(row => row.Number > header.Number && !row.IsEmpty))
        {
            if (++count > FileLimits.MaxRows)
                throw FileLimits.Exceeded("The file has more than 20 million rows.");
            yield return row.Damage is null ? row : throw FileLimits.Unreadable($"Row {row.Number}: {row.Damage}.");
        }
    }

    /// <summary>A row wider than the header has a separator inside a value, so its columns have shifted.</summary>
    public void CheckWidth(Row row)
    {
        if (
            row.Cells.Length > header.Cells.Length
            && !Array.TrueForAll(row.Cells[header.Cells.Length..], string.IsNullOrWhiteSpace)
        )
        {
            throw ErrorCode.InvalidFile.At(
                "file",
                $"Row {row.Number} has {row.Cells.Length} cells, but the header has {header.Cells.Length}.",
                "quotes around a value that holds the separator, such as a decimal comma"
            );
        }
    }

    private static string UsualName(string option) => option.Replace('-', '_');

    private static Table? OfWorkbook(Stream file, string[] wanted, FileSettings settings)
    {
        var sheets = Workbook.Sheets(file);
        var chosen = sheets.FindAll(sheet =>
            settings.Sheet is null || sheet.Name.Equals(settings.Sheet, StringComparison.OrdinalIgnoreCase)
        );
        var tables = chosen.ConvertAll(sheet => new Table(sheet.Rows, wanted, settings, sheet.Name));
        var fitting = tables.FindAll(table => table.Fit.Wanted == wanted.Length);
        if (fitting.Count > 1 || (tables.Count == 0 && settings.Sheet is not null))
        {
            var problem =
                tables.Count == 0
                    ? $"There is no sheet {UserText.Quote(settings.Sheet!)}."
                    : $"The sheets {UserText.QuoteAll(fitting.Select(table => table.Sheet!))} all have the columns.";
            throw ErrorCode.InvalidFile.At(
                "sheet",
                $"{problem} Choose one with {settings.Spell("sheet", "NAME")}.",
                UserText.QuoteAll(sheets.Select(sheet => sheet.Name))
            );
        }

        return tables.MaxBy(table => table.Fit);
    }

    private InvalidInputException Missing(string option, string name) =>
        ErrorCode.MissingColumn.At(
            option,
            $"Row {header.Number}, the header, has no column {UserText.Quote(name)}. "
                + $"Name the column that holds {option} with {settings.Spell(option, "NAME")}.",
            UserText.QuoteAll(ColumnNames.Take(40))
        );
}
