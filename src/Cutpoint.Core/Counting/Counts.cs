namespace Cutpoint.Core.Counting;

/// <summary>Everything that has been learned: per level, the outcomes at each b. Not thread-safe.</summary>
public sealed class Counts
{
    private readonly CountTree[] trees;
    private Utility utility;

    public Counts(int levelCount, Utility utility, CountBatch? initial = null)
        : this(utility, (initial ?? new CountBatch()).ByLevel(levelCount)) { }

    internal Counts(Utility utility, IEnumerable<Cell[]> byLevel)
    {
        this.utility = utility;
        trees = [.. byLevel.Select(cells => new CountTree(utility, cells))];
        ArgumentOutOfRangeException.ThrowIfZero(trees.Length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(trees.Length, Levels.MaxCount);
    }

    public int LevelCount => trees.Length;

    public CountTree this[int level] => trees[level];

    internal void Add(int level, int b, Tally change)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)b, (uint)Millionths.One, nameof(b));
        trees[level].Add(b, change);
    }

    internal void Reweigh(Utility newUtility)
    {
        if (newUtility == utility)
            return;
        utility = newUtility;
        foreach (var tree in trees)
            tree.Reweigh(utility);
    }
}
