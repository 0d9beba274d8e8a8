using Cutpoint.Core.Counting;
using Cutpoint.Core.Numerics;

namespace Cutpoint.Core.Diagnostics;

/// <summary>The outcomes at one b of one level.</summary>
/// <param name="Expected">The sum of the true probabilities where they are known, and otherwise the number of outcomes of 1.</param>
public readonly record struct Observed(int B, Tally Tally, double Expected)
{
    internal Cell ToCell() => new(B, Tally);
}

/// <summary>The outcomes in one bin of b.</summary>
internal sealed record Bin(int Index, double MeanB, Tally Tally, double Rate);

/// <summary>
/// The contingency table of outcomes by level and b, in rising order of b. The diagnostics of a file and of a live
/// deployment both work from it.
/// </summary>
public sealed class Evidence(Levels levels, IReadOnlyList<Observed[]> byLevel)
{
    private const int MaxFewValues = 32;
    private const int BinCount = 10;

    private readonly Dictionary<Utility, Counts> pooledCounts = [];
    private readonly Lock pooling = new();
    private bool? fewValues;

    public Levels Levels => levels;

    public IReadOnlyList<Observed[]> ByLevel => byLevel;

    /// <summary>Whether b takes so few values that each is a bin of its own.</summary>
    public bool FewValues => fewValues ??= !AllCells.Select(cell => cell.B).Distinct().Skip(MaxFewValues).Any();

    /// <summary>The outcomes of the cases without h, which are in no level.</summary>
    internal Observed[] WithoutH { get; init; } = [];

    /// <summary>Every level, and then <see cref="Levels.WithoutH"/> if that has outcomes.</summary>
    internal IEnumerable<int> Strata =>
        Enumerable.Range(0, levels.Count).Concat(WithoutH is [] ? [] : [Levels.WithoutH]);

    /// <summary>So many rows are worth one independent case. Every test and interval allows for it.</summary>
    internal double DesignEffect { get; init; } = 1;

    /// <summary>All outcomes together, in rising order of b.</summary>
    internal Observed[] Pooled
    {
        get
        {
            lock (pooling)
                return field ??= Pool([.. byLevel.Append(WithoutH).Where(cells => cells.Length > 0)]);
        }
    }

    internal Tally[] RankedByB => field ??= Array.ConvertAll(Pooled, cell => cell.Tally);

    /// <summary>Each level's outcomes by the deciles of b in all levels, rising.</summary>
    internal IReadOnlyList<List<Bin>> Bins => field ??= [.. byLevel.Select(BinsOf)];

    /// <summary>Each level's outcomes in bins of equal width, which the paper's alignment errors are defined on.</summary>
    internal IEnumerable<List<Bin>> EqualWidthBins => byLevel.Select(cells => BinsOf(cells, TenthOf));

    private List<(int B, long Cases)> Weights => field ??= [.. Pooled.Select(cell => (cell.B, cell.Tally.Count))];

    private List<Bin> BinsWithoutH => field ??= BinsOf(WithoutH);

    private IEnumerable<Observed> AllCells => byLevel.Append(WithoutH).SelectMany(cells => cells);

    // Bins of equal width would hold all small risks in one, where too high and too low cancel.
    private Func<int, int> Deciles => field ??= QuantileBins(BinCount);

    public static Evidence Of(Levels levels, Counts counts) => Of(levels, counts, withoutH: null);

    internal static Evidence Of(Levels levels, Counts counts, CountTree? withoutH) =>
        new(levels, [.. Enumerable.Range(0, levels.Count).Select(level => Seen([.. counts[level].Cells()]))])
        {
            WithoutH = Seen([.. withoutH?.Cells() ?? []]),
        };

    internal static Evidence Of(Levels levels, CountBatch outcomes) =>
        new(levels, [.. outcomes.ByLevel(levels.Count).Select(Seen)]) { WithoutH = Seen(outcomes.WithoutH()) };

    /// <summary>From parts in any order.</summary>
    internal static Evidence Of(Levels levels, IEnumerable<(int Level, Observed Part)> parts)
    {
        var cells = parts
            .AggregateBy(each => (each.Level, each.Part.B), default(Observed), (sum, each) => Sum(sum, each.Part))
            .OrderBy(cell => cell.Key.B)
            .ToLookup(cell => cell.Key.Level, cell => cell.Value);
        return new(levels, [.. Enumerable.Range(0, levels.Count).Select(level => cells[level].ToArray())])
        {
            WithoutH = [.. cells[Levels.WithoutH]],
        };
    }

    internal Evidence With(double designEffect) =>
        new(levels, byLevel) { WithoutH = WithoutH, DesignEffect = designEffect };

    internal Counts ToCounts(Utility utility) => new(utility, byLevel.Select(Counted));

    /// <summary><see cref="Pooled"/> as one level. Learners share it, so none may add to it.</summary>
    internal Counts PooledCounts(Utility utility)
    {
        lock (pooledCounts)
        {
            if (!pooledCounts.TryGetValue(utility, out var counts))
                pooledCounts[utility] = counts = new Counts(utility, [Counted(Pooled)]);
            return counts;
        }
    }

    internal Counts ToCountsWithoutH(Utility utility) => new(utility, [Counted(WithoutH)]);

    /// <summary>For one of the <see cref="Strata"/>, as is the next.</summary>
    internal Observed[] CellsAt(int level) => level == Levels.WithoutH ? WithoutH : byLevel[level];

    /// <summary><see cref="Pooled"/> in so many parts with about equal shares of the outcomes.</summary>
    internal IEnumerable<ArraySegment<Observed>> Split(int parts) =>
        Runs(Pooled, QuantileBins(parts)).Select(run => run.Cells);

    internal List<Bin> BinsAt(int level) => level == Levels.WithoutH ? BinsWithoutH : Bins[level];

    internal List<Bin> BinsOf(Observed[] cells) => BinsOf(cells, Deciles);

    /// <summary>The cells rise, so those of a bin come together, and its end is found by bisection.</summary>
    private static IEnumerable<(int Bin, ArraySegment<Observed> Cells)> Runs(Observed[] cells, Func<int, int> binOf)
    {
        for (int start = 0, end; start < cells.Length; start = end)
        {
            var bin = binOf(cells[start].B);
            end = start + 1;
            for (var beyond = cells.Length; end < beyond; )
            {
                var middle = (end + beyond) / 2;
                (end, beyond) = binOf(cells[middle].B) == bin ? (middle + 1, beyond) : (end, middle);
            }

            yield return (bin, new ArraySegment<Observed>(cells, start, end - start));
        }
    }

    private static Observed[] Seen(Cell[] cells) =>
        Array.ConvertAll(cells, cell => new Observed(cell.B, cell.Tally, cell.Tally.Positives));

    private static Cell[] Counted(Observed[] cells) => Array.ConvertAll(cells, cell => cell.ToCell());

    private static Observed Sum(Observed sum, Observed more) =>
        new(more.B, sum.Tally + more.Tally, sum.Expected + more.Expected);

    private static int TenthOf(int b) => Math.Min(b / (Millionths.One / BinCount), BinCount - 1);

    private Func<int, int> QuantileBins(int count) => Quantiles.Bins(Weights, count);

    private List<Bin> BinsOf(Observed[] cells, Func<int, int> binOf)
    {
        List<Bin> bins = [];
        foreach (var (index, run) in Runs(cells, FewValues ? b => b : binOf))
        {
            BinSum sum = default;
            foreach (var cell in run.AsSpan())
                sum = sum.With(cell);
            bins.Add(sum.ToBin(index));
        }

        return bins;
    }

    private static Observed[] Pool(Observed[][] levels)
    {
        if (levels.Length < 2)
            return levels.FirstOrDefault([]);

        var (one, other) = (Pool(levels[..(levels.Length / 2)]), Pool(levels[(levels.Length / 2)..]));
        var merged = new Observed[one.Length + other.Length];
        var count = 0;
        for (int i = 0, j = 0; i + j < merged.Length; )
        {
            var cell = j == other.Length || (i < one.Length && one[i].B <= other[j].B) ? one[i++] : other[j++];
            if (count > 0 && merged[count - 1].B == cell.B)
                merged[count - 1] = Sum(merged[count - 1], cell);
            else
                merged[count++] = cell;
        }

        return merged[..count];
    }

    private readonly record struct BinSum(Tally Tally, double B, double Expected)
    {
        public BinSum With(Observed cell) =>
            new(Tally + cell.Tally, B + (Millionths.ToDouble(cell.B) * cell.Tally.Count), Expected + cell.Expected);

        public Bin ToBin(int index) =>
            new(index, MeanB: B / Tally.Count, Tally, Rate: Math.Min(1, Expected / Tally.Count));
    }
}
