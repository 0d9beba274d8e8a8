using Cutpoint.Core.Numerics;

namespace Cutpoint.Core.Learning;

/// <summary>The rules of a learner that has a curve: each threshold is where that crosses the break-even.</summary>
/// <param name="Optimism">The width of the upper confidence bound that sets the threshold, in standard errors.</param>
/// <param name="HasFloor">It does not explore cases that are very unlikely to pay.</param>
internal sealed record CurveRules(LearnerSettings Settings, Curve Curve, double Optimism, bool HasFloor)
    : StakesRules(Settings)
{
    // Under selective feedback, two wider bounds: for where the chance of exploring has fallen to half, and for the floor.
    private const double ReachStandardErrors = 1.5;
    private const double FloorStandardErrors = 2.5;
    private const int MinReach = 1000;

    /// <summary>
    /// Far from the data the confidence bound excludes nothing, so exploring also stops this far below the threshold or
    /// the break-even, whichever is lower.
    /// </summary>
    private const double MaxLogOddsBelow = 1.5;

    public override int? ChanceOf(int level, int b) =>
        (int)Math.Round(Millionths.One * PortableMath.Logistic(Curve.LogOdds(level, PortableMath.LogOdds(b))));

    /// <param name="breakEven">In millionths.</param>
    public int Crossing(int level, int breakEven) => Curve.Threshold(level, PortableMath.LogOdds(breakEven), Optimism);

    /// <summary>The rule with this threshold, which under selective feedback explores below it.</summary>
    public Rule RuleWith(int threshold, int level, int breakEven)
    {
        if (Settings.Feedback == FeedbackMode.Full)
            return new Rule(threshold);

        int Bound(double standardErrors) => Curve.Threshold(level, PortableMath.LogOdds(breakEven), standardErrors);
        var reach = Math.Max(MinReach, threshold - Bound(ReachStandardErrors));
        var rule = new Rule(threshold, Settings.ExplorationRate, reach).ExploringAbove(Settings.ExploreAbove);
        if (!HasFloor)
            return rule;

        var edge = Math.Clamp(threshold, 0, breakEven);
        return rule.ExploringAbove(Bound(FloorStandardErrors))
            .ExploringAbove(PortableMath.ThresholdAt(PortableMath.LogOdds(edge) - MaxLogOddsBelow));
    }

    protected override int ThresholdAt(int level, Stakes stakes) => Crossing(level, stakes.BreakEven);

    /// <summary>The level's own threshold may have fallen back from the curve, and the others stay on their side of it.</summary>
    protected override Rule RuleAt(int level, Rule own, Stakes stakes, bool isAboveOwn)
    {
        var breakEven = stakes.BreakEven;
        var crossing = Crossing(level, breakEven);
        var threshold = isAboveOwn ? Math.Max(crossing, own.Threshold) : Math.Min(crossing, own.Threshold);
        return RuleWith(threshold, level, breakEven);
    }
}
