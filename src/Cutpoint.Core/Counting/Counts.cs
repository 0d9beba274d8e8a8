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

    private Counts(Utility utility, CountTree[] trees) => (this.utility, this.trees) = (utility, trees);

    public int LevelCount => trees.Length;

    public CountTree this[int level] => trees[level];

    internal void Add(int level, int b, Tally change)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)b, (uint)Millionths.One, nameof(b));
        trees[level].Add(b, change);
    }

    /// <summary>A copy that later outcomes leave as it is. Threads can share it.</summary>
    internal Counts Freeze() => new(utility, Array.ConvertAll(trees, tree => tree.Freeze()));

    internal void Reweigh(Utility newUtility)
    {
        if (newUtility == utility)
            return;
        utility = newUtility;
        foreach (var tree in trees)
            tree.Reweigh(utility);
    }
}
