using Cutpoint.Core;

namespace Cutpoint.Platform.Files;

/// <summary>Counts rows for a note. A file is read more than once, in order, and each row is counted once.</summary>
internal sealed class RowCount
{
    private long last;

    public int Count { get; private set; }

    public void Add(long rowNumber)
    {
        Count += rowNumber > last ? 1 : 0;
        last = Math.Max(last, rowNumber);
    }

    /// <summary>Null if there are none.</summary>
    /// <param name="sentence">Is given "1 row" or "2 rows".</param>
    public string? Note(Func<string, string> sentence) => Count == 0 ? null : sentence(Figures.Count(Count, "row"));
}
