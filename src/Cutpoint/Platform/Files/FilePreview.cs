namespace Cutpoint.Platform.Files;

/// <param name="Values">The most common among the first rows, or the range of its numbers.</param>
public sealed record ColumnPreview(string Name, IReadOnlyList<string> FirstCells, string Values)
{
    /// <summary>Of its numbers; null if it has none, as is the next.</summary>
    public double? Lowest { get; init; }

    public double? Highest { get; init; }

    /// <summary>Its values, without the marks of a missing one; null if it has over twenty.</summary>
    public IReadOnlyList<string>? Distinct { get; init; }
}

/// <summary>Enough of a file for a person to say what its columns mean.</summary>
public sealed record FilePreview(IReadOnlyList<ColumnPreview> Columns)
{
    public const int RowsLookedAt = 10_000;

    private const int RowsShown = 5;
    private const int FewValues = 8;
    private const int MaxListed = 20;
    private const int ManyTexts = 40;

    /// <param name="wanted">The usual names of columns, by which the header is best found.</param>
    internal static FilePreview Of(Stream file, FileSettings settings, params string[] wanted)
    {
        var table = Table.Open(file, settings with { EveryColumn = true, RowNames = false }, wanted);
        var rows = table.FirstRows(RowsLookedAt);
        return new([.. table.Columns().Select(column => PreviewOf(column.Name, rows.ConvertAll(column.In)))]);
    }

    private static ColumnPreview PreviewOf(string name, List<string> cells)
    {
        var values = new ColumnValues(cells);
        var numbers = values.Counts.Keys.Select(CellText.Number).OfType<double>().ToList();
        var others = new ColumnValues(cells.Where(cell => CellText.Number(cell) is null));
        var summary = (numbers.Count > FewValues, others.Counts.Count) switch
        {
            (_, > ManyTexts) => $"{values.Counts.Count:N0} different values",
            (true, 0) => $"numbers from {numbers.Min()} to {numbers.Max()}",
            (true, _) => $"numbers from {numbers.Min()} to {numbers.Max()}, and {others.Summary()}",
            _ => values.Summary(),
        };
        var given = values.Counts.Keys.Where(value => !CellText.IsMissing(value)).ToList();
        return new ColumnPreview(name, [.. cells.Take(RowsShown).Select(CellText.Shortened)], summary)
        {
            Lowest = numbers is [] ? null : numbers.Min(),
            Highest = numbers is [] ? null : numbers.Max(),
            Distinct = given.Count > MaxListed ? null : given.ConvertAll(CellText.Shortened),
        };
    }
}
