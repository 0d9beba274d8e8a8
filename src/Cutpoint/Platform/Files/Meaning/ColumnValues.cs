using System.Runtime.InteropServices;
using Cutpoint.Core;

namespace Cutpoint.Platform.Files;

/// <summary>A column as a whole. It costs a pass over the file, and is taken only once something asks.</summary>
internal sealed class ColumnValues(IEnumerable<string> cells)
{
    private const int MaxDistinct = 100_000;
    private const int MaxShown = 8;

    /// <summary>How many rows have each text, up to the row at which there is too much text.</summary>
    public IReadOnlyDictionary<string, long> Counts => field ??= Count();

    /// <summary>The most common values, for a message.</summary>
    public string Summary()
    {
        var shown = Counts
            .OrderByDescending(value => value.Value)
            .Take(MaxShown)
            .Select(value => $"{UserText.Quote(value.Key)} ({value.Value:N0})");
        return string.Join(", ", shown) + (Counts.Count > MaxShown ? " and more" : "");
    }

    private Dictionary<string, long> Count()
    {
        Dictionary<string, long> counts = [];
        long characters = 0;
        foreach (var cell in cells)
        {
            if (counts.Count >= MaxDistinct || characters > FileLimits.MaxSampledCharacters)
                break;

            CollectionsMarshal.GetValueRefOrAddDefault(counts, cell.Trim(), out var isKnown)++;
            characters += isKnown ? 0 : cell.Length;
        }

        return counts;
    }
}
