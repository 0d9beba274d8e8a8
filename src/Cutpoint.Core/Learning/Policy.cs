using Cutpoint.Core.Counting;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning;

/// <summary>
/// An immutable picture of what a learner has learned, one entry per level. A decision without stakes costs O(1).
/// </summary>
public sealed record Policy(IReadOnlyList<LevelPolicy> Levels)
{
    /// <summary>Null for a learner that weighs old outcomes like new ones.</summary>
    public Adaptation? Adaptation { get; init; }

    /// <summary>Null for one that is kept only for its own thresholds.</summary>
    internal StakesRules? AtAnyStakes { get; init; }

    internal List<double> Thresholds => [.. Levels.Select(level => Millionths.ToDouble(level.Rule.Threshold))];

    /// <summary>The one level of the cases without h. Null while h is required and no such case has an outcome.</summary>
    internal Policy? WithoutH { get; init; }

    internal double? ThresholdWithoutH => WithoutH?.Thresholds[0];

    /// <summary>How many it has learned from.</summary>
    internal long Outcomes => Levels.Sum(level => level.AllOutcomes.Count) + (WithoutH?.Outcomes ?? 0);

    internal long OutcomesFor(int level) =>
        level == Core.Levels.WithoutH ? WithoutH?.Outcomes ?? 0 : Levels[level].AllOutcomes.Count;

    /// <summary>The rule for a case, with or without stakes of its own. Where it has none for a level, it follows the model.</summary>
    internal Rule RuleFor(int level, Stakes stakes)
    {
        if (level == Core.Levels.WithoutH)
            return WithoutH?.RuleFor(level: 0, stakes) ?? new Rule(AtAnyStakes!.Settings.Utility.BreakEvenAt(stakes));
        return AtAnyStakes?.Settings.Weighs(stakes) ?? stakes.AreGiven
            ? AtAnyStakes!.RuleFor(level, Levels[level].Rule, stakes)
            : Levels[level].Rule;
    }

    /// <summary>What it would say of a past case, with nothing drawn at random. Outside its band it would have had no h.</summary>
    internal bool Accepts(int level, int b, Stakes stakes)
    {
        var isAsked = AtAnyStakes?.Settings is not { } settings || settings.Asking.Covers(b, stakes, settings.Utility);
        if (level == Core.Levels.WithoutH || !isAsked)
            return WithoutH?.AcceptsIn(level: 0, b, stakes) ?? RuleFor(Core.Levels.WithoutH, stakes).Accepts(b);

        return AcceptsIn(level, b, stakes);
    }

    /// <summary>As <see cref="StakesRules.ChanceOf"/>.</summary>
    internal int? ChanceOf(int level, int b) =>
        level == Core.Levels.WithoutH ? WithoutH?.ChanceOf(level: 0, b) : AtAnyStakes!.ChanceOf(level, b);

    /// <summary>Only its own thresholds, for a policy that is kept long.</summary>
    internal Policy WithoutCounts() => this with { AtAnyStakes = null, WithoutH = WithoutH?.WithoutCounts() };

    /// <summary>The same thresholds, with no more exploring than these settings allow.</summary>
    internal Policy LimitedBy(LearnerSettings limits) =>
        this with
        {
            Levels = [.. Levels.Select(level => level with { Rule = level.Rule.LimitedBy(limits) })],
            AtAnyStakes = AtAnyStakes?.LimitedBy(limits),
            WithoutH = WithoutH?.LimitedBy(limits),
        };

    private bool AcceptsIn(int level, int b, Stakes stakes) =>
        stakes.AreGiven ? AtAnyStakes!.Accepts(level, Levels[level].Rule, b, stakes) : Levels[level].Rule.Accepts(b);
}

/// <summary>
/// One level's rule and the evidence behind it. The nullable parts are null while it has no outcomes.
/// </summary>
/// <param name="MeanUtility">What the threshold would have earned per case on the level's outcomes.</param>
/// <param name="UtilityGapBound">With 95% confidence, how far the threshold's expected utility is below the best
/// threshold's.</param>
public sealed record LevelPolicy(
    Rule Rule,
    Tally Outcomes,
    int? LowestB,
    int? HighestB,
    double? MeanUtility,
    double? UtilityGapBound
)
{
    private const double LogOf80 = 4.382026634673881;

    /// <summary>The young cases that the rule rests on too. The other figures are of the mature ones.</summary>
    public Cohort Young { get; init; }

    /// <summary>The outcomes of mature and young cases together.</summary>
    public Tally AllOutcomes => Outcomes + Young.Outcomes;

    internal static LevelPolicy Of(Rule rule, CountTree tree, Utility utility)
    {
        var total = tree.Total;
        var n = tree.Total.Count;
        if (n == 0)
        {
            return new LevelPolicy(
                rule,
                total,
                LowestB: null,
                HighestB: null,
                MeanUtility: null,
                UtilityGapBound: null
            );
        }

        double Mean(Tally above) => (double)utility.Total(above, total - above) / n;
        var mean = Mean(tree.Above(rule.Threshold));

        // The DKW inequality bounds the empirically best threshold; any other adds what it gives away on the sample.
        var bound =
            (2 * (double)(utility.Gain + utility.Loss) * Math.Sqrt(LogOf80 / (2 * n))) + (Mean(tree.Best.Above) - mean);
        return new LevelPolicy(
            rule,
            total,
            LowestB: tree.ValueAt(0),
            HighestB: tree.ValueAt(n - 1),
            MeanUtility: mean,
            UtilityGapBound: bound
        );
    }
}
