using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning.Regression;
using Cutpoint.Core.Numerics;

namespace Cutpoint.Core.Learning;

/// <summary>
/// A plug-in rule from a partially pooled logistic regression, with a lack-of-fit fallback to the level's empirically
/// best threshold.
/// <code>
/// θ solves  z(level, θ) + k × se(level, θ) = logit(break-even)
/// </code>
/// Here z is the fitted log-odds of <see cref="LogisticModel"/>. k is 0, or under selective feedback gives an upper
/// confidence bound. The fallback keeps the chosen threshold within a few standard errors of the empirical one, so the
/// learner is consistent even where the model is wrong. docs/models.md has the whole method.
/// </summary>
internal sealed class PooledLearner(Counts counts, LearnerSettings settings) : Learner(counts, settings)
{
    /// <summary>The lack-of-fit statistic above which a level takes its empirical threshold.</summary>
    private const double LackOfFitCriticalValue = 5;

    /// <summary>Under selective feedback, the confidence bound that sets the threshold.</summary>
    private const double UpperBoundStandardErrors = 0.5;

    private readonly LevelSummaries summaries = new(counts);

    private LogisticModel? model;
    private CurveRules? rules;
    private double? jumpStatistic;

    private bool IsYoung => Settings.Kind.IsCautious && Outcomes <= YoungRule.MaxOutcomes;

    private double BreakEven => PortableMath.LogOdds(Settings.Utility.BreakEven);

    private LogisticModel Model => model ??= new LogisticModel(summaries.Groups, BreakEven, new CauchyPrior());

    internal override CurveRules AtAnyStakes =>
        rules ??= new CurveRules(
            Settings,
            IsYoung ? FirstCurve() : new FittedCurve(Model, drift: null, Settings.Kind.IsCautious),
            Optimism: Settings.Feedback == FeedbackMode.Selective ? UpperBoundStandardErrors : 0,
            HasFloor: false
        );

    private FittedCurve Untaught =>
        field ??= new FittedCurve(
            new LogisticModel(
                [.. summaries.Groups.Select(_ => new List<BinomialGroup>())],
                BreakEven,
                new CauchyPrior()
            ),
            drift: null,
            isCautious: false
        );

    public override void Add(int level, int b, Tally change)
    {
        base.Add(level, b, change);
        summaries.Invalidate(level);
        model = null;
        rules = null;
        jumpStatistic = null;
    }

    public override Rule RuleFor(int level) =>
        AtAnyStakes.RuleWith(ThresholdFor(level), level, Settings.Utility.BreakEven);

    private protected override int? ModelledThreshold(int level) =>
        Settings.Feedback == FeedbackMode.Full ? AtAnyStakes.Crossing(level, Settings.Utility.BreakEven) : null;

    private int ThresholdFor(int level)
    {
        var selective = Settings.Feedback == FeedbackMode.Selective;
        var modelled = AtAnyStakes.Crossing(level, Settings.Utility.BreakEven);
        if (IsYoung)
            return modelled;

        var empirical = Counts[level].Best;
        var disputed = empirical.Above - Counts[level].Above(modelled);
        var statistic = LackOfFit.ThresholdStatistic(disputed, Settings.Utility);

        // Raising a threshold under selective feedback shuts off the outcomes that could lower it, so the jump
        // statistic does not count toward that.
        if (disputed.Count != 0 && !(selective && empirical.Threshold > modelled))
        {
            jumpStatistic ??= LackOfFit.JumpStatistic(Model, summaries.All);
            statistic += jumpStatistic.Value;
        }

        return statistic > LackOfFitCriticalValue ? empirical.Threshold : modelled;
    }

    /// <summary>It starts where the regression would.</summary>
    private YoungRule FirstCurve()
    {
        var (untaught, breakEven) = (Untaught, BreakEven);
        double PriorWidth(int level, double standardErrors) =>
            breakEven - PortableMath.LogOdds(untaught.Threshold(level, breakEven, standardErrors));

        return new YoungRule(Counts, young: [], PriorWidth);
    }
}
