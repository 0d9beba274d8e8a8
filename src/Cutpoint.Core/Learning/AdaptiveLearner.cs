using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning.Censoring;
using Cutpoint.Core.Learning.Regression;
using Cutpoint.Core.Learning.StateSpace;
using Cutpoint.Core.Numerics;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning;

/// <summary>
/// A plug-in rule like <see cref="PooledLearner"/>, from a logistic regression that also uses censored cases
/// (<see cref="CureModelFit"/>) and is corrected for drift (<see cref="DriftCorrection"/>).
/// <code>
/// θ solves  z(level, θ) + drift(level, θ) + k × se(level, θ) = logit(break-even)
/// </code>
/// It has the same lack-of-fit fallback. docs/models.md has the whole method.
/// </summary>
internal sealed class AdaptiveLearner(Counts counts, Timeline timeline, LearnerSettings settings)
    : Learner(counts, settings)
{
    // The lack-of-fit statistic above which a level takes its empirical threshold. It rises with the number of cuts
    // that were compared, as a correction for multiple testing.
    private const double LackOfFitCriticalValue = 2;
    private const double CriticalValuePerLogOfCuts = 1.1;

    /// <summary>Under selective feedback, the confidence bound that sets the threshold.</summary>
    private const double UpperBoundStandardErrors = 0.3;

    private const int FewValues = 32;

    /// <summary>Above this probability of drift, the empirical threshold of all time is no longer a fallback.</summary>
    private const double CertainDrift = 0.999;

    /// <summary>The empirical threshold leaves lost cases out, and is no fallback once they are worth this share of the outcomes.</summary>
    private const double MaxLostShare = 0.02;

    private const double VarianceFloor = 0.01;

    private readonly LevelSummaries summaries = new(counts);
    private readonly double breakEven = PortableMath.LogOdds(settings.Utility.BreakEven);
    private Fitted? fitted;

    private Fitted Fit => fitted?.Revision == timeline.Revision ? fitted : fitted = Refit();

    internal override CurveRules AtAnyStakes =>
        Fit.AtAnyStakes ??= new CurveRules(Settings, Fit.Curve, Optimism(), HasFloor: true);

    private protected override Adaptation Adaptation =>
        new(Fit.Drift.Average.ChanceOfChange, Fit.Drift.Average.Since, Fit.Drift.Average.ShareInUse);

    public override void Add(int level, int b, Tally change)
    {
        base.Add(level, b, change);
        summaries.Invalidate(level);
        fitted = null;
    }

    public override Rule RuleFor(int level) =>
        Fit.Rules[level] ??= AtAnyStakes.RuleWith(ThresholdFor(level), level, Settings.Utility.BreakEven);

    internal override Cohort YoungFor(int level) => Fit.Young[level];

    private protected override int? ModelledThreshold(int level) =>
        Settings.Feedback == FeedbackMode.Full ? AtAnyStakes.Crossing(level, Settings.Utility.BreakEven) : null;

    private Fitted Refit()
    {
        var delays = new DelayEstimator(timeline, allowsForLag: Settings.Kind.IsCautious);
        var stationary = new CureModelFit(summaries.Groups, timeline, delays, breakEven, () =>
            new SparsePrior { IsPositionStandardised = Settings.Kind.IsForFittedLevels }
        );
        var young = new Cohort[Counts.LevelCount];
        foreach (var cell in stationary.Cells)
            young[cell.Level] += cell.All;
        var matureOutcomes = Enumerable.Range(0, young.Length).Sum(level => Counts[level].Total.Count);
        var outcomes = matureOutcomes + young.Sum(level => level.Outcomes.Count);
        var youngUpTo = Settings.Horizon is null ? YoungRule.MaxOutcomes : YoungRule.MaxOutcomesUnderHorizon;
        var drift = new DriftCorrection(stationary, timeline);

        // Before any outcome, the standard error is taken to be 1.
        Curve curve =
            Settings.Kind.IsCautious && outcomes <= youngUpTo
                ? new YoungRule(Counts, stationary.Cells, priorWidth: (_, standardErrors) => standardErrors)
                : new FittedCurve(stationary.Model, drift, Settings.Kind.IsCautious) { VarianceFloor = VarianceFloor };
        return new Fitted(timeline.Revision, stationary.Model, drift, curve, young, new Rule?[young.Length])
        {
            IsCensored = stationary.HasLosses && stationary.LostOutcomes > MaxLostShare * matureOutcomes,
        };
    }

    /// <summary>
    /// The width of the confidence bound in standard errors. Optimism pays only through what outcomes teach, so it is
    /// scaled by the share of them that have come. A young rule has none, or a bad outcome would add to it.
    /// </summary>
    private double Optimism()
    {
        if (Settings.Feedback == FeedbackMode.Full || Fit.Curve is YoungRule)
            return 0;

        double known = Outcomes;
        double awaited = Fit.Young.Sum(level => (long)level.Pending);
        return known == 0 ? 0 : UpperBoundStandardErrors * known / (known + awaited);
    }

    private int ThresholdFor(int level)
    {
        var modelled = AtAnyStakes.Crossing(level, Settings.Utility.BreakEven);
        if (Fit.Curve is not FittedCurve curve || Fit.Drift.Average.ChanceOfChange > CertainDrift || Fit.IsCensored)
            return modelled;

        // The empirical threshold is that of all time, so it is compared with the model without its drift.
        var stationary = curve.Threshold(level, breakEven, AtAnyStakes.Optimism, withDrift: false);
        var empirical = Counts[level].Best;
        var disputed = empirical.Above - Counts[level].Above(stationary);
        if (empirical.Above == Counts[level].Above(modelled))
            return modelled;

        // Raising a threshold under selective feedback shuts off the outcomes that could lower it, so the jump
        // statistic does not count toward that.
        var statistic = LackOfFit.ThresholdStatistic(disputed, Settings.Utility);
        if (Settings.Feedback == FeedbackMode.Full || empirical.Threshold < stationary)
            statistic += Fit.JumpStatistic ??= LackOfFit.JumpStatistic(Fit.Model, summaries.All);

        var criticalValue =
            LackOfFitCriticalValue + (CriticalValuePerLogOfCuts * PortableMath.Log(CutsIn(Counts[level])));
        return statistic > criticalValue ? empirical.Threshold : modelled;
    }

    /// <summary>The number of candidate thresholds. Where b takes many values, each outcome counts as one.</summary>
    private static long CutsIn(CountTree tree) =>
        tree.Cells(limit: FewValues + 1).Count is <= FewValues and var few ? few : tree.Total.Count;

    /// <summary>The fit for one revision of the cases.</summary>
    private sealed record Fitted(
        long Revision,
        LogisticModel Model,
        DriftCorrection Drift,
        Curve Curve,
        Cohort[] Young,
        Rule?[] Rules
    )
    {
        public bool IsCensored { get; init; }

        public CurveRules? AtAnyStakes { get; set; }

        public double? JumpStatistic { get; set; }
    }
}
