using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Replaying;

/// <summary>
/// Measures decisions on a file's cases against the best policy in hindsight, and against each other.
/// </summary>
/// <param name="drawsOutcomes">The runs draw their outcomes from p, and do not use the file's own.</param>
internal sealed class Scoring(Dataset data, Evidence evidence, ReplayOptions options, bool drawsOutcomes)
{
    private const int CurvePoints = 100;

    private readonly HindsightPolicy best = new(evidence);
    private readonly Dictionary<string, FinalRule?> finalRules = [];
    private readonly Payoffs usual = Payoffs.Of(options.Utility.Stakes);
    private readonly StakesSummary? stakes = data.SummariseStakes();
    private int? bestLevel;
    private double? bestUtility;

    private readonly (double, double) rangeOfP = (data.Cases.Min(past => past.P), data.Cases.Max(past => past.P));

    /// <summary>The numbers of decisions after which a run's regret is noted.</summary>
    public int[] Checkpoints { get; } =
    [
        .. Enumerable
            .Range(1, CurvePoints)
            .Select(point => (int)((long)data.Cases.Count * point / CurvePoints))
            .Where(count => count > 0)
            .Distinct(),
    ];

    private int BestLevel =>
        bestLevel ??= SimpleRules.BestLevel(
            evidence,
            options.Utility,
            stakes is null
                ? null
                : data.Cases.Select((past, index) => ((int)past.Level, data.ObservationOf(index, past.P)))
        );

    private double BestUtility => bestUtility ??= Enumerable.Range(0, data.Cases.Count).Sum(BestUtilityOf);

    private double? MeanH => data.HasNumericH ? data.Cases.Average(past => past.H) / Millionths.One : null;

    public double RegretOf(in PastCase past, bool decision)
    {
        var observed = new Observation(past.P, Weight: 1, Subjects.None).At(past.Stakes, past.Value);
        var isBest = decision == best.Accepts(past.Level, past.B, observed.StakesOr(usual));
        return isBest ? 0 : (decision ? -1 : 1) * observed.WorthOr(usual);
    }

    /// <param name="complete">Given a strategy's index and summary, adds what only one kind of replay knows.</param>
    public ReplayResult Conclude(StrategyRuns[] strategies, Func<int, LearnerResult, LearnerResult> complete)
    {
        var model = Following(SimpleRules.Model);
        List<LearnerResult> results =
        [
            .. strategies.Select((strategy, index) => complete(index, Summarise(strategy, model))),
        ];
        StrategyRuns Named(string name) => Array.Find(strategies, strategy => strategy.Name == name) ?? Following(name);

        (string, string) TradeOffOf(LearnerResult result)
        {
            var (ofModel, scorer) = (ConfusionOf(model), Score(Named(result.Learner), model));
            return (
                TradeOff.Brief(result.Confusion, ofModel, options.Utility, scorer),
                TradeOff.Sentence(result.Confusion, ofModel, options.Utility, scorer, evidence.DesignEffect)
            );
        }

        var verdict = new VerdictWriter(
            results,
            modelRegret: data.Cases.Index()
                .Sum(each => (data.Weights?[each.Index] ?? 1) * RegretOf(each.Item, model.ActedOn(each.Index) == 1)),
            rows: data.Cases.Count,
            difference: (one, other) => DifferenceOf(Named(one), Named(other)),
            TradeOffOf,
            bestLevel: data.Levels.Names.ElementAtOrDefault(BestLevel),
            stakes,
            earned: name => Score(Named(name), model).Earned
        ).Write(
            options.Feedback,
            Suitability.Of(evidence, options.Utility),
            options.Doubts ?? Plausibility.Doubts(evidence, MeanH)
        );
        return new ReplayResult(data.Cases.Count, strategies[0].Regrets.Length, best.Name, results, verdict);
    }

    private LearnerResult Summarise(StrategyRuns strategy, StrategyRuns model)
    {
        RegretPoint PointAt(int decisions, int point)
        {
            var estimate = strategy.Regrets.Aggregate(default(Moments), (sum, run) => sum.With(run[point])).Estimate;
            return new RegretPoint(decisions, estimate.Mean, estimate.Low, estimate.High);
        }

        List<RegretPoint> curve = [.. Checkpoints.Select(PointAt)];
        var last = curve[^1];
        var thresholds = FinalRuleOf(strategy.Name)?.Thresholds;
        var gains =
            stakes is null || data.Groups is null
                ? null
                : new GroupGains(options.Utility, data.Groups.SelectMany(each => each));
        var scorer = Score(strategy, model, gains);

        return new LearnerResult(
            strategy.Name,
            Regret: last.Regret,
            RegretLow: last.Low,
            RegretHigh: last.High,
            WorstRegret: strategy.Regrets.Max(run => run[^1]),
            MeanUtility: (BestUtility - last.Regret) / data.Cases.Count,
            thresholds,
            curve
        )
        {
            AgainstModel = scorer.Estimate(evidence.DesignEffect),
            Earned = scorer.Earned,
            Confusion = ConfusionOf(strategy),
            DesignEffect = evidence.DesignEffect,
            Groups = GroupsOf(strategy, gains),
            ThresholdRanges = thresholds is null ? null : ThresholdRange.AllOf(evidence, thresholds, options.Utility),
        };
    }

    private Observation OutcomeOf(int fileIndex) =>
        data.ObservationOf(fileIndex, drawsOutcomes ? data.Cases[fileIndex].P : (data.Cases[fileIndex].Y ? 1 : 0));

    private Confusion ConfusionOf(StrategyRuns strategy)
    {
        DecisionCounts counts = default;
        for (var fileIndex = 0; fileIndex < data.Cases.Count; fileIndex++)
            counts += DecisionCounts.Of(strategy.ActedOn(fileIndex), OutcomeOf(fileIndex));
        return counts.Known;
    }

    private List<GroupResult> GroupsOf(StrategyRuns strategy, GroupGains? gains)
    {
        var groups = new GroupMeter(isSelective: false, gains);
        foreach (var (fileIndex, inGroups) in (data.Groups ?? []).Index())
            groups.Add(inGroups, strategy.ActedOn(fileIndex), data.Cases[fileIndex].B, OutcomeOf(fileIndex));

        return groups.Results(evidence.DesignEffect);
    }

    private Estimate DifferenceOf(StrategyRuns strategy, StrategyRuns other) =>
        Score(strategy, other).Estimate(evidence.DesignEffect);

    /// <summary>
    /// Sampling error in the file also shapes what is learned from it. So a case counts toward the interval in full if the rules
    /// that the two strategies end with differ on it, however long they agreed before.
    /// </summary>
    private Scorer Score(StrategyRuns strategy, StrategyRuns other, GroupGains? byGroup = null)
    {
        // That of a single run, so that the interval of a mean over runs is no narrower than that of one.
        static double ChanceToDiffer(double one, double two) => (one * (1 - two)) + (two * (1 - one));

        var (ourRule, theirRule) = (LastRuleOf(strategy), LastRuleOf(other));
        var scorer = new Scorer(options.Utility) { RangeOfP = rangeOfP };
        for (var fileIndex = 0; fileIndex < data.Cases.Count; fileIndex++)
        {
            var (ours, theirs) = (strategy.ActedOn(fileIndex), other.ActedOn(fileIndex));
            var (ourLast, theirLast) = (ourRule(fileIndex), theirRule(fileIndex));
            var size = Math.Sqrt(Math.Max(ChanceToDiffer(ours, theirs), ChanceToDiffer(ourLast, theirLast)));
            var spread = Math.CopySign(size, ourLast == theirLast ? ours - theirs : ourLast - theirLast);
            var observed = data.ObservationOf(fileIndex, data.Cases[fileIndex].P);
            scorer.Add(ours, ours - theirs, spread, observed);
            foreach (var ofGroup in byGroup?.ScorersOf(data.Groups![fileIndex]) ?? [])
                ofGroup.Add(ours, ours - theirs, spread, observed);
        }

        return scorer;
    }

    /// <summary>By the case's index in the file. For a strategy without thresholds, what it did.</summary>
    private Func<int, double> LastRuleOf(StrategyRuns strategy) =>
        FinalRuleOf(strategy.Learner) is { Acts: var acts } ? fileIndex => acts[fileIndex] ? 1 : 0 : strategy.ActedOn;

    private FinalRule? FinalRuleOf(string name) =>
        finalRules.TryGetValue(name, out var known) ? known : finalRules[name] = Fit(name);

    /// <summary>What a strategy makes of all the scored cases at once; null for one without thresholds.</summary>
    private FinalRule? Fit(string name)
    {
        bool[] Decisions(Func<PastCase, bool> rule) => [.. data.Cases.Select(rule)];

        if (name == SimpleRules.OneThreshold)
        {
            var single = SimpleRules.BestThreshold(evidence, options.Utility);
            return new FinalRule(Decisions(past => single.Accepts(level: 0, past.B, past.Stakes)));
        }

        if (name == SimpleRules.Level)
            return new FinalRule(Decisions(IsFromBestLevel));
        if (!LearnerKind.Names.Contains(name))
            return null;

        var settings = options.SettingsFor(name, data.Levels);
        var policy = Learner
            .Create(evidence.ToCounts(options.Utility), evidence.ToCountsWithoutH(options.Utility), settings)
            .CurrentPolicy();
        return new FinalRule(
            Decisions(past => policy.RuleFor(past.Level, past.Stakes).Accepts(past.B)),
            policy.Thresholds
        );
    }

    private bool IsFromBestLevel(PastCase past) =>
        SimpleRules.DecidesFrom(BestLevel, past.Level, past.B, options.Utility.BreakEvenAt(past.Stakes));

    /// <param name="rule">One of the <see cref="SimpleRules"/> that learn nothing, or <see cref="VerdictWriter.HindsightLevel"/>.</param>
    private StrategyRuns Following(string rule)
    {
        bool Decides(PastCase past) =>
            rule == VerdictWriter.HindsightLevel
                ? IsFromBestLevel(past)
                : SimpleRules.Decides(rule, past.H, past.B, options.Utility.BreakEvenAt(past.Stakes));

        var runs = new StrategyRuns(rule, data.Cases.Count, runs: 1);
        runs.Add(run: 0, regrets: [], [.. data.Cases.Select(Decides)]);
        return runs;
    }

    /// <summary>For a case with stakes or a value of its own, deciding 0 is worth nothing.</summary>
    private double BestUtilityOf(int fileIndex)
    {
        var past = data.Cases[fileIndex];
        var observed = data.ObservationOf(fileIndex, past.P);
        var ofDeclining = observed.IsPriced
            ? 0
            : ((double)options.Utility.FalseNegative * past.P) + ((double)options.Utility.TrueNegative * (1 - past.P));
        var isAccepted = best.Accepts(past.Level, past.B, observed.StakesOr(usual));
        return observed.Weight * (ofDeclining + (isAccepted ? observed.WorthOr(usual) : 0));
    }

    /// <summary>In place of its policy, which would keep all the counts in memory.</summary>
    private sealed record FinalRule(bool[] Acts, List<double>? Thresholds = null);
}
