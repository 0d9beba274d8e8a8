using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning.Adapting;
using Cutpoint.Core.Learning.Pooling;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning;

/// <summary>
/// Takes each level's threshold from one smooth model of mature and young cases, moved to where the world is now. Like
/// the pooled learner, it leaves that for a level's own best threshold where the outcomes show a smooth model to be
/// wrong.
/// </summary>
internal sealed class AdaptiveLearner(Counts counts, Timeline timeline, LearnerSettings settings)
    : Learner(counts, settings)
{
    // The log-likelihood ratio against the smooth model at which a level goes its own way. It rises with the number of
    // cuts at which chance could look like a jump.
    private const double EvidenceToLeave = 2;
    private const double EvidencePerLogOfCuts = 1.1;

    // Under selective feedback, in standard errors: how far to lean toward learning more, how far down to explore
    // readily, and where a case is hopeless.
    private const double Optimism = 0.3;
    private const double Plausibility = 1.5;
    private const double Hope = 2.5;
    private const int MinReach = 1000;

    private const int FewValues = 32;

    /// <summary>
    /// From this chance that the world has changed, the outcomes of all time no longer overrule the curve.
    /// </summary>
    private const double SureOfChange = 0.999;

    /// <summary>No curve is right to better than this variance, however sure its fit.</summary>
    private const double DoubtOfCurve = 0.01;

    /// <summary>
    /// Far from its outcomes a curve is too unsure to rule anything out, so exploring also stays within this many
    /// log-odds of the threshold or the break-even, whichever is lower.
    /// </summary>
    private const double MaxDepth = 1.5;

    private readonly Digests digests = new(counts);
    private readonly double breakEven = PortableMath.LogOdds(settings.Utility.BreakEven);
    private Fitted? fitted;

    private Fitted Fit => fitted?.Revision == timeline.Revision ? fitted : fitted = Refit();

    private protected override Adaptation Adaptation =>
        new(Fit.Movement.Track.ChanceOfChange, Fit.Movement.Track.Since, Fit.Movement.Track.ShareInUse);

    public override void Add(int level, int b, Tally change)
    {
        base.Add(level, b, change);
        digests.Forget(level);
        fitted = null;
    }

    public override Rule RuleFor(int level) => Fit.Rules[level] ??= Learn(level);

    internal override Cohort YoungFor(int level) => Fit.Young[level];

    private Fitted Refit()
    {
        var steady = new SteadyFit(digests.Groups, timeline, breakEven);
        var young = new Cohort[Counts.LevelCount];
        foreach (var place in steady.Places)
            young[place.Level] += place.All;
        return new Fitted(
            timeline.Revision,
            steady.Model,
            new Movement(steady, timeline),
            young,
            new Rule?[young.Length]
        );
    }

    private Rule Learn(int level)
    {
        if (Settings.Feedback == FeedbackMode.Full)
            return new Rule(ThresholdFor(level, lean: 0));

        var threshold = ThresholdFor(level, Lean());
        var reach = Math.Max(MinReach, threshold - CrossingOf(level, Plausibility));
        var edge = Math.Clamp(threshold, 0, Settings.Utility.BreakEven);
        return new Rule(threshold, Settings.ExplorationRate, reach)
            .ExploringAbove(CrossingOf(level, Hope))
            .ExploringAbove(PortableMath.ThresholdAt(PortableMath.LogOdds(edge) - MaxDepth))
            .ExploringAbove(Settings.ExploreAbove);
    }

    /// <summary>
    /// Leaning pays only by what outcomes teach, so it shrinks with the share of them that is still awaited.
    /// </summary>
    private double Lean()
    {
        double known = Enumerable.Range(0, Counts.LevelCount).Sum(OutcomesFor);
        double awaited = Fit.Young.Sum(level => (long)level.Pending);
        return known == 0 ? 0 : Optimism * known / (known + awaited);
    }

    private int ThresholdFor(int level, double lean)
    {
        var smooth = CrossingOf(level, lean);
        if (Fit.Movement.Track.ChanceOfChange > SureOfChange)
            return smooth;

        // A level's own best threshold is that of all time, so it is held against the curve of all time.
        var steady = CrossingOf(level, lean, isMoved: false);
        var own = Counts[level].Best;
        var disputed = own.Above - Counts[level].Above(steady);
        if (own.Above == Counts[level].Above(smooth))
            return smooth;

        // Raising a threshold under selective feedback shuts off the outcomes that could lower it, so a jump is not
        // reason enough.
        var evidence = WayOut.EvidenceAgainst(disputed, Settings.Utility);
        if (Settings.Feedback == FeedbackMode.Full || own.Threshold < steady)
            evidence += Fit.EvidenceOfJumps ??= WayOut.EvidenceOfJumps(Fit.Model, digests.All);

        var needed = EvidenceToLeave + (EvidencePerLogOfCuts * PortableMath.Log(CutsIn(Counts[level])));
        return evidence > needed ? own.Threshold : smooth;
    }

    /// <summary>Where b takes many values, each outcome is taken for one.</summary>
    private static long CutsIn(CountTree tree) =>
        tree.Cells(limit: FewValues + 1).Count is <= FewValues and var few ? few : tree.Total.Count;

    /// <param name="isMoved">Of the curve as it is now, and not as it has been over all time.</param>
    private int CrossingOf(int level, double standardErrors, bool isMoved = true)
    {
        var (_, model, movement, _, _) = Fit;
        double Margin(double x) => model.LogOdds(level, x) + (isMoved ? movement.At(level, x) : 0) - breakEven;
        double Error(double x) => Math.Sqrt(model.VarianceAt(level, x) + movement.VarianceAt(level, x) + DoubtOfCurve);

        return Crossing.Of(model, x => Margin(x) + (standardErrors == 0 ? 0 : standardErrors * Error(x)) > 0);
    }

    /// <summary>All that is worked out once for one state of the cases.</summary>
    private sealed record Fitted(long Revision, SmoothModel Model, Movement Movement, Cohort[] Young, Rule?[] Rules)
    {
        public double? EvidenceOfJumps { get; set; }
    }
}
