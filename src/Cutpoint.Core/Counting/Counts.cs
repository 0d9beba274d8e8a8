namespace Cutpoint.Core.Counting;

/// <summary>Everything that has been learned: per level, the outcomes at each b. Not thread-safe.</summary>
public sealed class Counts
{
    private readonly CountTree[] trees;
    private Utility utility;

    public Counts(int levelCount, Utility utility, CountBatch? initial = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(levelCount, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(levelCount, Levels.MaxCount);
        this.utility = utility;
        trees = [.. (initial ?? new CountBatch()).ByLevel(levelCount).Select(cells => new CountTree(utility, cells))];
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
