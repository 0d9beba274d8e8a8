namespace Cutpoint.Core.Counting;

/// <summary>
/// Outcomes summed in any order at O(1) each, for building <see cref="Counts"/> in one pass. They are appended, and
/// sorted and merged when the buffer fills: a hash table would miss the cache on each, and need sorting at the end
/// anyway.
/// </summary>
public sealed class CountBatch
{
    private const int BitsOfB = 20;

    // Three passes cover the 20 bits of b and the 8 of the level.
    private const int Passes = 3;
    private const int BitsPerPass = 10;

    private readonly int worthSorting;

    private Entry[] entries;
    private int count;
    private int merged;

    public CountBatch()
        : this(capacity: 256) { }

    /// <param name="worthSorting">The buffer just grows to so many entries, since a sort has a cost of its own.</param>
    internal CountBatch(int capacity = 256, int worthSorting = 8192)
    {
        entries = new Entry[Math.Max(1, capacity)];
        this.worthSorting = worthSorting;
    }

    /// <summary>By level, then by b.</summary>
    public IEnumerable<(int Level, Cell Cell)> Cells => Merged().Select(entry => (entry.Key >> BitsOfB, entry.Cell));

    public void Add(int level, int b, Tally change)
    {
        if (count == entries.Length && (count < worthSorting || Merged().Count > entries.Length / 2))
            Array.Resize(ref entries, 2 * entries.Length);
        entries[count++] = new Entry((level << BitsOfB) | b, change);
    }

    /// <summary>Each level's cells in rising order of b.</summary>
    internal IEnumerable<Cell[]> ByLevel(int levelCount)
    {
        var merged = Merged();
        for (int level = 0, end = 0; level < levelCount; level++)
        {
            var start = end;
            while (end < merged.Count && merged[end].Key >> BitsOfB == level)
                end++;
            var cells = new Cell[end - start];
            for (var i = 0; i < cells.Length; i++)
                cells[i] = merged[start + i].Cell;
            yield return cells;
        }
    }

    /// <summary>The cells of <see cref="Levels.WithoutH"/>, which <see cref="ByLevel"/> leaves out.</summary>
    internal Cell[] WithoutH()
    {
        var merged = Merged();
        var start = merged.Count;
        while (start > 0 && merged[start - 1].Key >> BitsOfB == Levels.WithoutH)
            start--;
        return [.. merged[start..].Select(entry => entry.Cell)];
    }

    private ArraySegment<Entry> Merged()
    {
        if (merged == count)
            return new ArraySegment<Entry>(entries, 0, count);
        RadixSort();
        var distinct = 0;
        foreach (var entry in entries.AsSpan(0, count))
        {
            if (distinct > 0 && entries[distinct - 1].Key == entry.Key)
                entries[distinct - 1] = entry with { Tally = entries[distinct - 1].Tally + entry.Tally };
            else
                entries[distinct++] = entry;
        }

        count = merged = distinct;
        return new ArraySegment<Entry>(entries, 0, count);
    }

    private void RadixSort()
    {
        const int Mask = (1 << BitsPerPass) - 1;
        var sorted = GC.AllocateUninitializedArray<Entry>(entries.Length);
        for (var shift = 0; shift < Passes * BitsPerPass; shift += BitsPerPass)
        {
            var starts = new int[Mask + 2];
            foreach (var entry in entries.AsSpan(0, count))
                starts[((entry.Key >> shift) & Mask) + 1]++;
            if (starts.Contains(count))
                continue;
            for (var digit = 1; digit < starts.Length; digit++)
                starts[digit] += starts[digit - 1];
            foreach (var entry in entries.AsSpan(0, count))
                sorted[starts[(entry.Key >> shift) & Mask]++] = entry;
            (entries, sorted) = (sorted, entries);
        }
    }

    private readonly record struct Entry(int Key, Tally Tally)
    {
        public Cell Cell => new(Key & ((1 << BitsOfB) - 1), Tally);
    }
}
