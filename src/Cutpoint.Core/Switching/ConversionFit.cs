using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Numerics;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Watching;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;

namespace Cutpoint.Core.Switching;

/// <summary>
/// Estimates a <see cref="Conversion"/> without holding the cases. The curve that the older scores taught stays, with
/// all that it knows of h. Only a shift and a slope are fitted, to the outcomes of the cases that have a newer score.
/// <code>
/// logit P(y = 1) = older curve(level, x + shift + (slope − 1) × (x − mean of x))
/// </code>
/// Outcomes are slow, so the prior is the shift that gives both models the same mean score.
/// </summary>
internal sealed class ConversionFit(Levels levels, LearnerSettings settings, Timing.Calendar calendar)
{
    private const int MinScores = 5;
    private const int MaxScores = 2000;

    /// <summary>Of a shift about which nothing is known.</summary>
    private const double ShiftVariance = 1;

    /// <summary>Of the slope's logarithm.</summary>
    private const double SlopeVariance = 0.09;

    /// <summary>However many there are, the mean scores tell the shift no better than this many cases would.</summary>
    private const double MaxWorthOfMeans = 50;

    private const double MaxShift = 15;

    private readonly CountBatch olderOutcomes = new();
    private readonly CountBatch newerOutcomes = new();

    // The newest of each, in log-odds.
    private readonly Queue<double> olderOnly = [];
    private readonly Queue<double> newerOnly = [];
    private readonly Queue<(double Older, double Newer)> pairs = [];

    /// <summary>In the order of time. Each score is null if the case lacks it.</summary>
    public void Add(in Case each, int? older, int? newer)
    {
        if (each.Day < calendar.FirstDay)
            return;
        if (calendar.IsMature(each.Day) && calendar.OutcomeOf(each.ToDated()) is { } y)
        {
            if (older is { } one)
                olderOutcomes.Add(each.Level, Inputs.Rounded(one), Tally.Of(y));
            if (newer is { } other)
                newerOutcomes.Add(each.Level, Inputs.Rounded(other), Tally.Of(y));
        }

        // A lender's file tends to hold only the cases that were granted, and so has other scores than live calls.
        var isTypical = each.Decision is not null || settings.Feedback == FeedbackMode.Full;
        if ((older, newer) is ({ } first, { } second))
            Keep(pairs, (PortableMath.LogOdds(first), PortableMath.LogOdds(second)));
        else if (isTypical && (older ?? newer) is { } only)
            Keep(older is null ? newerOnly : olderOnly, PortableMath.LogOdds(only));
    }

    public Conversion Result()
    {
        List<double> newer = [.. pairs.Select(pair => pair.Newer), .. newerOnly];
        var centre = newer is [] ? PortableMath.LogOdds(settings.Utility.BreakEven) : newer.Average();
        var (expected, shiftVariance, slopeVariance) = Prior();
        var utility = settings.Utility;
        var learner = Learner.Create(
            new Counts(utility, [.. olderOutcomes.ByLevel(levels.Count)]),
            new Counts(utility, [olderOutcomes.WithoutH()]),
            new LearnerSettings(LearnerKind.Pooled.NewestFor(levels), utility)
        );
        var cells = (
            from each in newerOutcomes.ByLevel(levels.Count).Index().Append((Levels.WithoutH, newerOutcomes.WithoutH()))
            let holder = learner.Holding(each.Item1)
            from cell in each.Item2
            select (
                ((CurveRules)holder.Learner.AtAnyStakes).Curve,
                holder.Level,
                X: PortableMath.LogOdds(cell.B),
                cell.Tally
            )
        ).ToList();

        // Both are searched in standard deviations of their priors.
        (double Shift, double Slope) At(Vector<double> point) =>
            (expected + (point[0] * Math.Sqrt(shiftVariance)), Math.Exp(point[1] * Math.Sqrt(slopeVariance)));

        double Cost(Vector<double> point)
        {
            var (shift, slope) = At(point);
            var cost = 1 + (point.DotProduct(point) / 2);
            foreach (var (curve, level, x, tally) in cells)
            {
                var z = curve.LogOdds(level, x + shift + ((slope - 1) * (x - centre)));
                cost += (tally.Count * (Math.Max(z, 0) + Math.Log(1 + Math.Exp(-Math.Abs(z))))) - (tally.Positives * z);
            }
            return cost;
        }

        var start = CreateVector.Dense<double>(2);
        var best = At(
            cells is []
                ? start
                : NelderMeadSimplex
                    .Minimum(ObjectiveFunction.Value(Cost), start, start + 1, 1e-9, 10_000)
                    .MinimizingPoint
        );
        return new Conversion(
            Shift: Math.Round((((best.Slope - 1) * centre) - best.Shift) / best.Slope, 3) + 0,
            Slope: Math.Round(1 / best.Slope, 3)
        );
    }

    private static void Keep<T>(Queue<T> newest, T value)
    {
        newest.Enqueue(value);
        if (newest.Count > MaxScores)
            newest.Dequeue();
    }

    /// <summary>Of chances and not of log-odds, because two calibrated models share that mean however sharp they are.</summary>
    private static double ShiftToSameMean(IReadOnlyCollection<double> older, IReadOnlyCollection<double> newer)
    {
        var mean = older.Average(PortableMath.Logistic);
        double Excess(double shift) => newer.Average(x => PortableMath.Logistic(x + shift)) - mean;
        return Brent.TryFindRoot(Excess, -MaxShift, MaxShift, 1e-6, 100, out var root) ? root : 0;
    }

    /// <summary>Cases with both scores say most: the closer the two move together, the less is left to the outcomes.</summary>
    private (double Shift, double ShiftVariance, double SlopeVariance) Prior()
    {
        var hasPairs = pairs.Count >= MinScores;
        List<double> older = hasPairs ? [.. pairs.Select(pair => pair.Older)] : [.. olderOnly];
        List<double> newer = hasPairs ? [.. pairs.Select(pair => pair.Newer)] : [.. newerOnly];
        var count = Math.Min(older.Count, newer.Count);
        if (count < MinScores)
            return (0, ShiftVariance, SlopeVariance);

        var spread = hasPairs ? pairs.Select(pair => pair.Newer - pair.Older).Variance() : older.Variance();
        var noise = spread * ((1.0 / count) + (1 / MaxWorthOfMeans));
        var weight = ShiftVariance / (ShiftVariance + noise);
        return (
            weight * ShiftToSameMean(older, newer),
            weight * noise,
            hasPairs ? Math.Min(SlopeVariance, spread) : SlopeVariance
        );
    }
}
