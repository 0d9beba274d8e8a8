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

    // Under selective feedback: the confidence bound that sets the threshold, and the wider one at which the chance of
    // exploring has fallen to half.
    private const double UpperBoundStandardErrors = 0.5;
    private const double ReachStandardErrors = 1.5;
    private const int MinReach = 1000;

    private readonly LevelSummaries summaries = new(counts);

    private LogisticModel? model;
    private double? jumpStatistic;

    private bool IsYoung => Settings.Kind.IsCautious && Outcomes <= YoungRule.MaxOutcomes;

    private double BreakEven => PortableMath.LogOdds(Settings.Utility.BreakEven);

    private LogisticModel Model => model ??= new LogisticModel(summaries.Groups, BreakEven, new CauchyPrior());

    private LogisticModel Untaught =>
        field ??= new LogisticModel(
            [.. summaries.Groups.Select(_ => new List<BinomialGroup>())],
            BreakEven,
            new CauchyPrior()
        );

    public override void Add(int level, int b, Tally change)
    {
        base.Add(level, b, change);
        summaries.Invalidate(level);
        model = null;
        jumpStatistic = null;
    }

    public override Rule RuleFor(int level)
    {
        var threshold = ThresholdFor(level);
        if (Settings.Feedback == FeedbackMode.Full)
            return new Rule(threshold);

        var reach = Math.Max(MinReach, threshold - UpperBoundThreshold(level, ReachStandardErrors));
        return new Rule(threshold, ExplorationRate: Settings.ExplorationRate, Reach: reach).ExploringAbove(
            Settings.ExploreAbove
        );
    }

    private protected override int? ModelledThreshold(int level) =>
        Settings.Feedback == FeedbackMode.Full ? UpperBoundThreshold(level, standardErrors: 0) : null;

    private int ThresholdFor(int level)
    {
        var selective = Settings.Feedback == FeedbackMode.Selective;
        var modelled = UpperBoundThreshold(level, selective ? UpperBoundStandardErrors : 0);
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

    private int UpperBoundThreshold(int level, double standardErrors)
    {
        int Bound(LogisticModel fit, bool isCautious) =>
            ThresholdSearch.Find(fit, x => fit.Margin(level, x, standardErrors), isCautious);

        if (!IsYoung)
            return Bound(Model, Settings.Kind.IsCautious);

        // It starts where the regression would.
        var priorWidth = standardErrors == 0 ? 0 : BreakEven - PortableMath.LogOdds(Bound(Untaught, isCautious: false));
        return new YoungRule(Counts, young: [], Settings.Utility).Threshold(level, priorWidth);
    }
}
