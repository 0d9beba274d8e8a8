using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning.Pooling;

namespace Cutpoint.Core.Learning;

/// <summary>
/// Takes each level's threshold from one smooth model of all levels, and leaves it for the level's own best threshold
/// where the outcomes show the smooth model to be wrong. That best threshold is never ahead by more than a few standard
/// errors, so this learner reaches the best one in the long run whatever the truth.
/// </summary>
internal sealed class PooledLearner(Counts counts, LearnerSettings settings) : Learner(counts, settings)
{
    /// <summary>The log-likelihood ratio against the smooth model at which a level goes its own way.</summary>
    private const double EvidenceToLeave = 5;

    // Under selective feedback, in standard errors: how far to lean toward learning more, and how far down to explore.
    private const double Optimism = 0.5;
    private const double Plausibility = 1.5;
    private const int MinReach = 1000;

    private readonly Digests digests = new(counts);

    private SmoothModel? model;
    private double? evidenceOfJumps;

    private SmoothModel Model =>
        model ??= new SmoothModel(digests.Groups, PortableMath.LogOdds(Settings.Utility.BreakEven), new HeavyTails());

    public override void Add(int level, int b, Tally change)
    {
        base.Add(level, b, change);
        digests.Forget(level);
        model = null;
        evidenceOfJumps = null;
    }

    public override Rule RuleFor(int level)
    {
        var selective = Settings.Feedback == FeedbackMode.Selective;
        var smooth = CrossingOf(level, selective ? Optimism : 0);
        var own = Counts[level].Best;
        var disputed = own.Above - Counts[level].Above(smooth);
        var evidence = WayOut.EvidenceAgainst(disputed, Settings.Utility);

        // Raising a threshold under selective feedback shuts off the outcomes that could lower it, so a jump is not
        // reason enough.
        if (disputed.Count != 0 && !(selective && own.Threshold > smooth))
        {
            evidenceOfJumps ??= WayOut.EvidenceOfJumps(Model, digests.All);
            evidence += evidenceOfJumps.Value;
        }

        var threshold = evidence > EvidenceToLeave ? own.Threshold : smooth;
        if (!selective)
            return new Rule(threshold);

        var reach = Math.Max(MinReach, threshold - CrossingOf(level, Plausibility));
        return new Rule(threshold, ExplorationRate: Settings.ExplorationRate, Reach: reach).ExploringAbove(
            Settings.ExploreAbove
        );
    }

    private int CrossingOf(int level, double standardErrors)
    {
        var fit = Model;
        return Crossing.Of(fit, x => fit.Margin(level, x, standardErrors) > 0);
    }
}
