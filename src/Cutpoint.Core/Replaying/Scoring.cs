using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Replaying;

/// <summary>
/// Measures decisions on a file's cases against the best policy in hindsight, and against each other.
/// </summary>
/// <param name="drawsOutcomes">The runs draw their outcomes from p, and do not use the file's own.</param>
internal sealed class Scoring(Dataset data, Evidence evidence, ReplayOptions options, bool drawsOutcomes)
{
    private const int CurvePoints = 100;

    private readonly Func<int, int, bool> best = HindsightPolicy.Fit(evidence, options.Utility);
    private readonly Dictionary<string, List<double>> learned = [];
    private readonly Stakes stakes = Stakes.Of(options.Utility);
    private readonly int bestLevel = SimpleRules.BestLevel(evidence, options.Utility);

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

    private double BestUtility => UtilityOf(best);

    private double? MeanH =>
        data.Cases.TrueForAll(past => past.H is not null) ? data.Cases.Average(past => past.H) / Millionths.One : null;

    public double RegretOf(in PastCase past, bool decision) =>
        decision == best(past.Level, past.B) ? 0 : (decision ? -1 : 1) * stakes.WorthOfActing(past.P);

    /// <param name="complete">Given a strategy's index and summary, adds what only one kind of replay knows.</param>
    public ReplayResult Conclude(StrategyRuns[] strategies, Func<int, LearnerResult, LearnerResult> complete)
    {
        var model = Following(SimpleRules.Model);
        List<LearnerResult> results =
        [
            .. strategies.Select((strategy, index) => complete(index, Summarise(strategy, model))),
        ];
        StrategyRuns Named(string name) => Array.Find(strategies, strategy => strategy.Name == name) ?? Following(name);

        string TradeOffOf(LearnerResult result)
        {
            var scorer = Score(Named(result.Learner), model);
            return TradeOff.Sentence(result.Confusion, ConfusionOf(model), options.Utility, at =>
                scorer.Estimate(evidence.DesignEffect, at)
            );
        }

        var verdict = new VerdictWriter(
            results,
            modelRegret: data.Cases.Index()
                .Sum(each => (data.Weights?[each.Index] ?? 1) * RegretOf(each.Item, model.ActedOn(each.Index) == 1)),
            rows: data.Cases.Count,
            difference: (one, other) => DifferenceOf(Named(one), Named(other)),
            TradeOffOf,
            bestLevel: data.Levels.Names.ElementAtOrDefault(bestLevel)
        ).Write(options.Feedback, Suitability.Of(evidence, options.Utility), Plausibility.Doubts(evidence, MeanH));
        return new ReplayResult(
            data.Cases.Count,
            strategies[0].Regrets.Length,
            HindsightPolicy.NameFor(evidence),
            results,
            verdict
        );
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
        var thresholds = ThresholdsOf(strategy.Name);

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
            AgainstModel = DifferenceOf(strategy, model),
            Confusion = ConfusionOf(strategy),
            DesignEffect = evidence.DesignEffect,
            Groups = GroupsOf(strategy),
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

    private List<GroupResult> GroupsOf(StrategyRuns strategy)
    {
        var groups = new GroupMeter(isSelective: false);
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
    private Scorer Score(StrategyRuns strategy, StrategyRuns other)
    {
        // That of a single run, so that the interval of a mean over runs is no narrower than that of one.
        static double ChanceToDiffer(double one, double two) => (one * (1 - two)) + (two * (1 - one));

        var (ourRule, theirRule) = (LastRuleOf(strategy), LastRuleOf(other));
        var scorer = new Scorer(stakes) { RangeOfP = rangeOfP };
        for (var fileIndex = 0; fileIndex < data.Cases.Count; fileIndex++)
        {
            var (ours, theirs) = (strategy.ActedOn(fileIndex), other.ActedOn(fileIndex));
            var (ourLast, theirLast) = (ourRule(fileIndex), theirRule(fileIndex));
            var size = Math.Sqrt(Math.Max(ChanceToDiffer(ours, theirs), ChanceToDiffer(ourLast, theirLast)));
            var spread = Math.CopySign(size, ourLast == theirLast ? ours - theirs : ourLast - theirLast);
            scorer.Add(ours, ours - theirs, spread, data.ObservationOf(fileIndex, data.Cases[fileIndex].P));
        }

        return scorer;
    }

    /// <summary>By the case's index in the file. For a strategy without thresholds, what it did.</summary>
    private Func<int, double> LastRuleOf(StrategyRuns strategy)
    {
        if (strategy.Name == SimpleRules.OneThreshold)
        {
            var best = SimpleRules.BestThreshold(evidence, options.Utility);
            return fileIndex => data.Cases[fileIndex].B > best ? 1 : 0;
        }

        if (strategy.Name == SimpleRules.Level)
            return fileIndex => data.Cases[fileIndex].Level >= bestLevel ? 1 : 0;

        return ThresholdsOf(strategy.Learner) is { } thresholds
            ? fileIndex =>
                Millionths.ToDouble(data.Cases[fileIndex].B) > thresholds[data.Cases[fileIndex].Level] ? 1 : 0
            : strategy.ActedOn;
    }

    /// <param name="rule">One of the <see cref="SimpleRules"/> that learn nothing, or <see cref="VerdictWriter.HindsightLevel"/>.</param>
    private StrategyRuns Following(string rule)
    {
        bool Decides(PastCase past) =>
            rule == VerdictWriter.HindsightLevel
                ? past.Level >= bestLevel
                : SimpleRules.Decides(rule, past.H, past.B, options.Utility.BreakEven);

        var runs = new StrategyRuns(rule, data.Cases.Count, runs: 1);
        runs.Add(run: 0, regrets: [], [.. data.Cases.Select(Decides)]);
        return runs;
    }

    /// <summary>What a learner makes of all the scored cases at once; null for a baseline.</summary>
    private List<double>? ThresholdsOf(string name)
    {
        if (LearnerKind.Names.Contains(name) && !learned.ContainsKey(name))
        {
            var settings = options.SettingsFor(name, data.Levels);
            learned[name] = Learner.Create(evidence.ToCounts(options.Utility), settings).CurrentPolicy().Thresholds;
        }

        return learned.GetValueOrDefault(name);
    }

    /// <summary>The total expected utility of a fixed policy.</summary>
    private double UtilityOf(Func<int, int, bool> policy)
    {
        var utility = options.Utility;
        var tp = (double)utility.TruePositive;
        var fp = (double)utility.FalsePositive;
        var fn = (double)utility.FalseNegative;
        var tn = (double)utility.TrueNegative;
        return evidence
            .ByLevel.Index()
            .Sum(level =>
                level.Item.Sum(cell =>
                    policy(level.Index, cell.B)
                        ? (tp * cell.Expected) + (fp * (cell.Tally.Count - cell.Expected))
                        : (fn * cell.Expected) + (tn * (cell.Tally.Count - cell.Expected))
                )
            );
    }
}
