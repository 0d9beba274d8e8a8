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

    private const double MaxLogOdds = 8;
    private const double Precision = 1e-6;

    private readonly LevelDigest?[] digests = new LevelDigest?[counts.LevelCount];
    private SmoothModel? model;
    private double? evidenceOfJumps;

    private SmoothModel Model
    {
        get
        {
            for (var level = 0; model is null && level < digests.Length; level++)
                digests[level] ??= new LevelDigest(Counts[level]);
            return model ??= new SmoothModel(digests!, PortableMath.LogOdds(Settings.Utility.BreakEven));
        }
    }

    public override void Add(int level, int b, Tally change)
    {
        base.Add(level, b, change);
        digests[level] = null;
        model = null;
        evidenceOfJumps = null;
    }

    public override Rule RuleFor(int level)
    {
        var selective = Settings.Feedback == FeedbackMode.Selective;
        var smooth = Crossing(level, selective ? Optimism : 0);
        var own = Counts[level].Best;
        var disputed = own.Above - Counts[level].Above(smooth);
        var evidence = EvidenceAgainst(disputed);

        // Raising a threshold under selective feedback shuts off the outcomes that could lower it, so a jump is not
        // reason enough.
        if (disputed.Count != 0 && !(selective && own.Threshold > smooth))
        {
            evidenceOfJumps ??= EvidenceOfJumps();
            evidence += evidenceOfJumps.Value;
        }

        var threshold = evidence > EvidenceToLeave ? own.Threshold : smooth;
        if (!selective)
            return new Rule(threshold);

        var reach = Math.Max(MinReach, threshold - Crossing(level, Plausibility));
        return new Rule(threshold, ExplorationRate: Settings.ExplorationRate, Reach: reach);
    }

    /// <summary>Where the level's curve rises through the break-even, nearest the middle of the outcomes.</summary>
    private int Crossing(int level, double standardErrors)
    {
        var fit = Model;
        bool Pays(double x) => fit.Margin(level, x, standardErrors) > 0;

        var near = fit.Centre;
        var far = fit.Centre;
        var startPays = Pays(fit.Centre);
        for (var stride = Math.Min(fit.Spread, 1) / 4; Pays(far) == startPays; stride *= 1.5)
        {
            if (Math.Abs(far) > MaxLogOdds)
                return PortableMath.ThresholdAt(far);
            near = far;
            far += startPays ? -stride : stride;
        }

        while (Math.Abs(far - near) > Precision)
        {
            var middle = (near + far) / 2;
            if (Pays(middle) == startPays)
                near = middle;
            else
                far = middle;
        }

        return PortableMath.ThresholdAt((near + far) / 2);
    }

    /// <summary>
    /// Half the squared z-score by which the outcomes between the two thresholds differ from breaking even.
    /// </summary>
    private double EvidenceAgainst(Tally disputed)
    {
        var gain = (double)Settings.Utility.WholeGain;
        var loss = (double)Settings.Utility.WholeLoss;
        var advantage = (gain * disputed.Positives) - (loss * disputed.Negatives);
        return disputed.Count == 0 ? 0 : advantage * advantage / (2 * gain * loss * Math.Abs(disputed.Count));
    }

    /// <summary>
    /// Steps and plateaus show as outcomes worse than the curve just below a level's best cut and better just above.
    /// The mean over the levels is steadier than any one; with few levels it is less so, but pooling has less to offer
    /// too.
    /// </summary>
    private double EvidenceOfJumps()
    {
        var sum = 0.0;
        var levels = 0;
        for (var level = 0; level < digests.Length; level++)
        {
            var strongest = 0.0;
            foreach (var (below, above) in digests[level]!.AroundCut)
                strongest = Math.Max(strongest, Surprise(level, below, -1) + Surprise(level, above, +1));
            sum += strongest;
            levels += Counts[level].Total.Count > 0 ? 1 : 0;
        }

        return (sum / levels) + (2 / Math.Sqrt(levels));
    }

    /// <summary>
    /// The log-likelihood ratio of a stretch's own rate to the curve's, if it departs in the given direction.
    /// </summary>
    private double Surprise(int level, Stretch stretch, int direction)
    {
        var expected =
            (
                PortableMath.Logistic(Model.LogOdds(level, stretch.LowX))
                + PortableMath.Logistic(Model.LogOdds(level, stretch.HighX))
            ) / 2;
        return direction * (stretch.Tally.Positives - (stretch.Tally.Count * expected)) > 0
            ? stretch.OwnFit - LevelDigest.LogLikelihood(stretch.Tally, expected)
            : 0;
    }
}
