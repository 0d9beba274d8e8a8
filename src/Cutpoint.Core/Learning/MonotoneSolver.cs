using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Learning;

/// <summary>
/// Finds the thresholds of <see cref="MonotoneLearner"/> exactly, by branch and bound.
/// The thresholds are divided into ranges, and a dynamic programme gives each
/// level a range, in order, crediting it with its best cut there. That is an upper bound, so if those cuts are in order
/// too they are the answer. If not, the range where they cross is split. The answer is unique whatever the ranges, so
/// they are kept between outcomes.
/// </summary>
internal sealed class MonotoneSolver(Counts counts, Stakes stakes)
{
    // A score is the utility shifted up by this, less the distance from the break-even, whose sum stays below 2^30.
    private const int TieBits = 32;

    // Splitting every crossed range now and then bounds the worst case, where nearly all need it, at O(n log n) per
    // level.
    private const int RoundsPerSweep = 16;
    private const int MaxOutcomesBetweenSolves = 1000;

    private readonly List<Range> ranges = [];
    private readonly int breakEven = stakes.BreakEven;
    private int rangeLimit;
    private int outcomesSinceSolve;

    /// <summary>After the counts have got this change.</summary>
    public void Update(int level, int b, Tally change)
    {
        if (++outcomesSinceSolve > MaxOutcomesBetweenSolves || ranges.Count > rangeLimit)
            ranges.Clear();

        var shift = stakes.Score(change) << TieBits;
        foreach (var range in ranges)
        {
            if (range.High < b)
                range.Best[level].Score += shift;
            else if (range.Low < b)
                range.Best[level] = BestIn(level, range.Low, range.High);
        }
    }

    public int[] Solve()
    {
        var afresh = ranges.Count == 0;
        if (afresh)
            ranges.Add(RangeOf(Millionths.BelowZero, Millionths.One, parent: null));

        for (var round = 1; ; round++)
        {
            var chosen = Assign();
            var crossed = chosen
                .Where((range, level) => level > 0 && chosen[level - 1] == range && range.CrossesAt(level))
                .Distinct()
                .ToList();
            if (crossed.Count == 0)
            {
                outcomesSinceSolve = 0;
                rangeLimit = afresh ? (3 * ranges.Count) + 16 : rangeLimit;
                return [.. chosen.Select((range, level) => range.Best[level].Threshold)];
            }

            Split(round % RoundsPerSweep == 0 ? _ => true : crossed.Contains);
        }
    }

    /// <summary>
    /// Each level's range, never rising, with the highest total of best scores; of equals, the highest ranges.
    /// </summary>
    private Range[] Assign()
    {
        // After a level's pass, total[i] is the best for it and all later levels if it takes range i or a lower one.
        var count = ranges.Count;
        var total = new Int128[ranges.Count];
        var taken = new int[counts.LevelCount * count];
        for (var level = counts.LevelCount - 1; level >= 0; level--)
        {
            for (var i = 0; i < count; i++)
            {
                var here = total[i] + ranges[i].Best[level].Score;
                var at = (level * count) + i;
                var lowerIsBetter = i > 0 && total[i - 1] > here;
                total[i] = lowerIsBetter ? total[i - 1] : here;
                taken[at] = lowerIsBetter ? taken[at - 1] : i;
            }
        }

        var chosen = new Range[counts.LevelCount];
        var highest = count - 1;
        for (var level = 0; level < chosen.Length; level++)
        {
            highest = taken[(level * count) + highest];
            chosen[level] = ranges[highest];
        }

        return chosen;
    }

    /// <summary>Cuts each wanted range in two between its most widely crossed thresholds, if it has any.</summary>
    private void Split(Func<Range, bool> wanted)
    {
        var before = ranges.ToArray();
        ranges.Clear();
        foreach (var range in before)
        {
            if (wanted(range) && range.Crossing() is { } middle)
                ranges.AddRange(RangeOf(range.Low, middle, range), RangeOf(middle + 1, range.High, range));
            else
                ranges.Add(range);
        }
    }

    private Range RangeOf(int low, int high, Range? parent)
    {
        var best = new ScoredCut[counts.LevelCount];
        for (var level = 0; level < best.Length; level++)
        {
            best[level] =
                parent?.Best[level] is { } inherited && inherited.Threshold >= low && inherited.Threshold <= high
                    ? inherited
                    : BestIn(level, low, high);
        }

        return new Range(low, high, best);
    }

    private ScoredCut BestIn(int level, int low, int high)
    {
        // The distance is from a quarter of a millionth above the break-even, which makes the higher of two equally
        // near win.
        var cut = counts[level].BestBetween(low, high, stakes);
        return new ScoredCut(
            cut.Threshold,
            (stakes.Score(cut.Above) << TieBits) - Math.Abs((4 * (cut.Threshold - breakEven)) - 1)
        );
    }

    private record struct ScoredCut(int Threshold, Int128 Score);

    private sealed class Range(int low, int high, ScoredCut[] best)
    {
        public int Low => low;

        public int High => high;

        /// <summary>Each level's best cut in this range.</summary>
        public ScoredCut[] Best => best;

        public bool CrossesAt(int level) => best[level].Threshold > best[level - 1].Threshold;

        public int? Crossing()
        {
            var widest = 0;
            var middle = (int?)null;
            for (var level = 1; level < best.Length; level++)
            {
                var width = best[level].Threshold - best[level - 1].Threshold;
                if (width > widest)
                {
                    widest = width;
                    middle = best[level - 1].Threshold + ((width - 1) / 2);
                }
            }

            return middle;
        }
    }
}
