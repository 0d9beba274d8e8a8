using System.Text.RegularExpressions;
using Cutpoint.Core;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Files;

/// <summary>
/// R writes each row's name before its cells, and no name for that column. If the last column is empty, such a file has
/// the very shape of one with a separator at the end of each row.
/// </summary>
internal static partial class RowNames
{
    public const string Option = "row-names";

    private const int RowsToSample = 200;
    private const int MaxOutcomeValues = 12;

    /// <summary>Asks, unless the file makes no sense with row names.</summary>
    public static void Check(Row header, IEnumerable<Row> rows, FileColumn? b, FileColumn? y, FileSettings settings)
    {
        var sample = rows.Take(RowsToSample).ToList();
        if (sample.Count == 0 || sample.Exists(row => row.Cells.Length != header.Cells.Length + 1))
            return;

        var hasLastCells = sample.Exists(row => !string.IsNullOrWhiteSpace(row.Cells[^1]));
        var startsWithNames = AreNames(sample.ConvertAll(row => row.Cells[0].Trim()));
        var mayBeShifted = hasLastCells || (!NamesAnId().IsMatch(header.Cells[0]) && FitsShifted(sample, b, y));
        if (!startsWithNames || !mayBeShifted)
            return;

        var otherwise = hasLastCells
            ? "Otherwise a value holds the separator, such as a decimal comma, and needs quotes."
            : $"If each row only ends with a separator, use {settings.FormatOption(Option, "false")}.";
        throw ErrorCode.AmbiguousColumns.At(
            Option,
            $"Row {sample[0].Number} has {sample[0].Cells.Length} cells, but the header has {header.Cells.Length}, and so on below. "
                + $"If {UserText.Quote(sample[0].Cells[0])} is one of R's row names, say so with {settings.FormatOption(Option, "true")}. {otherwise}",
            "a header with a name for every column"
        );
    }

    private static bool AreNames(List<string> cells) =>
        cells.Distinct().Count() == cells.Count && cells.TrueForAll(cell => cell != "");

    private static bool FitsShifted(List<Row> sample, FileColumn? b, FileColumn? y)
    {
        List<string> ValuesAfter(FileColumn column) =>
            [.. sample.Select(row => row.Cells[column.Index + 1].Trim()).Where(cell => !CellText.IsMissing(cell))];

        return (y is null || MayBeOutcomes(ValuesAfter(y)))
            && (b is null || ValuesAfter(b).Exists(cell => CellText.Number(cell.TrimEnd('%')) is not null));
    }

    private static bool MayBeOutcomes(List<string> cells) =>
        cells.Distinct().Count() is > 0 and <= MaxOutcomeValues
        && !cells.Exists(cell => CellText.Number(cell) is { } number && !double.IsInteger(number));

    [GeneratedRegex(@"(?:^|[\W_])(?i:id|no|nr|key|row|index|number)$|[a-z]I[dD]$")]
    private static partial Regex NamesAnId();
}
