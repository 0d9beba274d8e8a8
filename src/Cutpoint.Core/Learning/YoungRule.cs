using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning.Censoring;
using Cutpoint.Core.Numerics;

namespace Cutpoint.Core.Learning;

/// <summary>
/// The thresholds for the first few outcomes, which are too few for a regression: its slope and trend would let a bad
/// outcome in one place lower a threshold in another. This only shifts the model's log-odds x, by a weighted logistic
/// likelihood for each level.
/// <code>
/// shift solves  Σ weight × (y − σ(x + shift)) = the prior's pull on that shift
/// </code>
/// An outcome of 0 only ever lowers the left side, so it never lowers a threshold.
/// </summary>
/// <param name="young">The cases under a horizon that are not mature yet.</param>
/// <param name="priorWidth">For a level and so many standard errors, the width in log-odds of a bound before any outcome.</param>
internal sealed class YoungRule(Counts counts, List<YoungCell> young, Func<int, double, double> priorWidth) : Curve
{
    public const int MaxOutcomes = 20;

    /// <summary>This rule can make little of early news, so under a horizon the regression takes over sooner.</summary>
    public const int MaxOutcomesUnderHorizon = 10;

    private const double PriorPrecision = 4;

    /// <summary>In outcomes. A bounded pull lets a few of them overturn a model that is far off.</summary>
    private const double MaxPull = 1;

    /// <summary>An outcome's weight halves with each third of the range of levels, and at most with each level.</summary>
    private const int Halvings = 3;

    private const double MaxShift = 16;
    private const double Precision = 1e-6;

    private readonly int levelCount = counts.LevelCount;
    private readonly double[] shifts = [.. Enumerable.Repeat(double.NaN, counts.LevelCount)];

    private readonly List<(int Level, double X, Tally Outcomes)> mature =
    [
        .. from level in Enumerable.Range(0, counts.LevelCount)
        from cell in counts[level].Cells()
        select (level, PortableMath.LogOdds(cell.B), cell.Tally),
    ];

    public override double LogOdds(int level, double x)
    {
        if (double.IsNaN(shifts[level]))
            shifts[level] = ShiftOf(WeightsFor(level));
        return x + shifts[level];
    }

    public override int Threshold(int level, double breakEven, double standardErrors)
    {
        var weights = WeightsFor(level);
        var optimism = standardErrors == 0 ? 0 : priorWidth(level, standardErrors) * Narrowing(weights, breakEven);
        var (refused, accepted) = (Millionths.BelowZero, Millionths.One + 1);
        while (accepted - refused > 1)
        {
            var b = (refused + accepted) / 2;
            var neededShift = breakEven - PortableMath.LogOdds(b) - optimism;
            if (Score(weights, neededShift) > Pull(neededShift))
                accepted = b;
            else
                refused = b;
        }

        return refused;
    }

    /// <summary>The derivative of a pseudo-Huber penalty: that of a normal prior near 0, and bounded far from it.</summary>
    private static double Pull(double shift)
    {
        var normal = PriorPrecision * shift;
        return normal / Math.Sqrt(1 + (normal * normal / (MaxPull * MaxPull)));
    }

    private double ShiftOf(double[] weights)
    {
        var (low, high) = (-MaxShift, MaxShift);
        while (high - low > Precision)
        {
            var middle = (low + high) / 2;
            (low, high) = Score(weights, middle) > Pull(middle) ? (middle, high) : (low, middle);
        }

        return (low + high) / 2;
    }

    private double[] WeightsFor(int level) =>
        [.. Enumerable.Range(0, levelCount).Select(other => Weight(other - level))];

    private double Weight(int distance)
    {
        var halvings = (double)Halvings * Math.Abs(distance) / Math.Max(Halvings, levelCount - 1);
        return PortableMath.Exp(halvings * PortableMath.Log(0.5));
    }

    /// <summary>Each outcome counts as one at the break-even, so that no outcome can widen the bound.</summary>
    private double Narrowing(double[] weights, double breakEven)
    {
        var p = PortableMath.Logistic(breakEven);
        var outcomes = mature.Sum(cell => weights[cell.Level] * cell.Outcomes.Count);
        return Math.Sqrt(PriorPrecision / (PriorPrecision + (outcomes * p * (1 - p))));
    }

    /// <summary>How many more outcomes of 1 there are than this shift expects.</summary>
    private double Score(double[] weights, double shift)
    {
        var ofMature = 0.0;
        foreach (var (level, x, outcomes) in mature)
            ofMature += weights[level] * (outcomes.Positives - (outcomes.Count * PortableMath.Logistic(x + shift)));

        // Bad news often comes first, so young cases count only by what no end of the pending ones could undo.
        var least = 0.0;
        var pending = 0.0;
        foreach (var cell in young)
        {
            var expected = cell.All.Followed * PortableMath.Logistic(cell.X + shift);
            least += weights[cell.Level] * (cell.All.Outcomes.Positives - expected);
            pending += weights[cell.Level] * cell.All.Pending;
        }

        return ofMature + Math.Clamp(0, least, least + pending);
    }
}
