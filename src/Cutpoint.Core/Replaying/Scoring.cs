using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Replaying;

/// <summary>Measures decisions on a file's cases against the best policy in hindsight.</summary>
internal sealed class Scoring(Evidence evidence, int cases, ReplayOptions options)
{
    private const int CurvePoints = 100;

    private readonly Func<int, int, bool> best = Reference.Fit(evidence, options.Utility);
    private readonly double gain = (double)options.Utility.Gain;
    private readonly double loss = (double)options.Utility.Loss;

    /// <summary>The numbers of decisions after which a run's regret is noted.</summary>
    public int[] Checkpoints { get; } =
    [
        .. Enumerable
            .Range(1, CurvePoints)
            .Select(point => (int)((long)cases * point / CurvePoints))
            .Where(count => count > 0)
            .Distinct(),
    ];

    private double BestUtility => UtilityOf(best);

    public static List<double> ThresholdsOf(Learner learner) =>
        [.. learner.CurrentPolicy().Levels.Select(level => Millionths.ToDouble(level.Rule.Threshold))];

    public double RegretOf(in PastCase past, bool decision) =>
        decision == best(past.Level, past.B) ? 0 : (decision ? -1 : 1) * ((gain * past.P) - (loss * (1 - past.P)));

    /// <param name="runs">Each run's regret at each checkpoint.</param>
    public LearnerResult Summarise(string name, double[][] runs)
    {
        RegretPoint PointAt(int decisions, int point)
        {
            var estimate = runs.Aggregate(default(Moments), (sum, run) => sum.With(run[point])).Estimate;
            return new RegretPoint(decisions, estimate.Mean, estimate.Low, estimate.High);
        }

        List<RegretPoint> curve = [.. Checkpoints.Select(PointAt)];
        var last = curve[^1];
        return new LearnerResult(
            name,
            Regret: last.Regret,
            RegretLow: last.Low,
            RegretHigh: last.High,
            WorstRegret: runs.Max(run => run[^1]),
            MeanUtility: (BestUtility - last.Regret) / cases,
            Thresholds: LearnerKind.Names.Contains(name) ? ThresholdsOf(name) : null,
            curve
        );
    }

    public ReplayResult Conclude(List<LearnerResult> results, int runs)
    {
        var modelRegret = BestUtility - UtilityOf((_, b) => b > options.Utility.BreakEven);
        var verdict = Verdict.Of(results, modelRegret, cases, options.Feedback);
        return new ReplayResult(cases, runs, Reference.NameFor(evidence), results, verdict);
    }

    /// <summary>What a learner makes of all the scored cases at once.</summary>
    private List<double> ThresholdsOf(string name) =>
        ThresholdsOf(Learner.Create(evidence.ToCounts(options.Utility), options.SettingsFor(name)));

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
