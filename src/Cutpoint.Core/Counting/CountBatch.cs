using System.Runtime.InteropServices;

namespace Cutpoint.Core.Counting;

/// <summary>Outcomes summed in any order at O(1) each, for building <see cref="Counts"/> in one pass.</summary>
public sealed class CountBatch
{
    private const int BitsOfB = 20;

    private readonly Dictionary<int, Tally> tallies = [];

    /// <summary>In no particular order.</summary>
    public IEnumerable<(int Level, Cell Cell)> Cells => tallies.Select(pair => (pair.Key >> BitsOfB, CellOf(pair.Key, pair.Value)));

    public void Add(int level, int b, Tally change) =>
        CollectionsMarshal.GetValueRefOrAddDefault(tallies, (level << BitsOfB) | b, out _) += change;

    /// <summary>Each level's cells in rising order of b.</summary>
    internal IEnumerable<Cell[]> ByLevel(int levelCount)
    {
        var (keys, values) = (tallies.Keys.ToArray(), tallies.Values.ToArray());
        Array.Sort(keys, values);
        for (int level = 0, start = 0; level < levelCount; level++)
        {
            var end = ~Array.BinarySearch(keys, ((level + 1) << BitsOfB) - 1);
            var cells = new Cell[end - start];
            for (var i = 0; i < cells.Length; i++)
                cells[i] = CellOf(keys[start + i], values[start + i]);
            start = end;
            yield return cells;
        }
    }

    private static Cell CellOf(int key, Tally tally) => new(key & ((1 << BitsOfB) - 1), tally);
}
