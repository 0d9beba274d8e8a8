using System.Collections.Concurrent;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Replaying;

/// <summary>The paper's experiment: shuffle the cases, then for each decide and only then learn.</summary>
public sealed class Replay
{
    private const int CurvePoints = 100;

    private readonly Dataset data;
    private readonly Evidence evidence;
    private readonly ReplayOptions options;
    private readonly string[] players;
    private readonly int[] checkpoints;
    private readonly Func<int, int, bool> best;

    public Replay(Dataset data, Evidence evidence, ReplayOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfZero(data.Cases.Count);
        this.data = data;
        this.evidence = evidence;
        this.options = options;

        var possible = Player.NamesFor(data);
        players = [.. options.Learners?.Select(name => name.Trim().ToLowerInvariant()).Distinct() ?? possible];
        if (players.DefaultIfEmpty("").Except(possible).FirstOrDefault() is { } unknown)
        {
            throw new InvalidInputException(
                "learners",
                $"There is no learner {UserText.Quote(unknown)} for this file.",
                UserText.QuoteAll(possible)
            );
        }

        checkpoints =
        [
            .. Enumerable
                .Range(1, CurvePoints)
                .Select(point => (int)((long)data.Cases.Count * point / CurvePoints))
                .Where(count => count > 0)
                .Distinct(),
        ];
        best = Reference.Fit(evidence, options.Utility);
    }

    /// <param name="progress">Told the share that is done, from any thread.</param>
    public ReplayResult Run(Action<double>? progress = null, CancellationToken cancellation = default)
    {
        var regrets = players.Select(_ => new double[options.Runs][]).ToArray();
        var jobs = new ConcurrentQueue<(int Run, int Player)>(
            from run in Enumerable.Range(0, options.Runs)
            from player in Enumerable.Range(0, players.Length)
            select (run, player)
        );
        var total = (long)jobs.Count * checkpoints.Length;
        long done = 0;

        void Work()
        {
            var order = new PastCase[data.Cases.Count];
            while (!cancellation.IsCancellationRequested && jobs.TryDequeue(out var job))
            {
                regrets[job.Player][job.Run] = Play(players[job.Player], job.Run, order, () =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    progress?.Invoke((double)Interlocked.Increment(ref done) / total);
                });
            }
        }

        // Threads of their own, so that a replay inside the service does not hold those that answer requests.
        var workers = Enumerable
            .Range(0, Math.Min(options.Threads, jobs.Count))
            .Select(_ =>
                Task.Factory.StartNew(Work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            );
        Task.WhenAll(workers).GetAwaiter().GetResult();
        cancellation.ThrowIfCancellationRequested();

        var bestUtility = UtilityOf(best);
        List<LearnerResult> results =
        [
            .. players.Select((name, index) => Summarise(name, regrets[index], bestUtility)),
        ];
        var modelRegret = bestUtility - UtilityOf((_, b) => b > options.Utility.BreakEven);
        return new ReplayResult(
            data.Cases.Count,
            options.Runs,
            Reference.NameFor(evidence),
            results,
            Verdict.Of(results, modelRegret, data.Cases.Count, options.Feedback)
        );
    }

    private static void ShuffleAndDrawOutcomes(PastCase[] cases, SeededRandom random)
    {
        for (var i = cases.Length - 1; i >= 0; i--)
        {
            var other = random.Next(i + 1);
            var drawn = cases[other] with { Y = random.NextDouble() < cases[other].P };
            cases[other] = cases[i];
            cases[i] = drawn;
        }
    }

    /// <summary>
    /// One player's regret at each checkpoint. Every player of a run meets the same order and outcomes.
    /// </summary>
    private double[] Play(string name, int run, PastCase[] order, Action onCheckpoint)
    {
        var random = new SeededRandom(options.Seed, run);
        data.Cases.CopyTo(order);
        if (!options.InOrder)
            ShuffleAndDrawOutcomes(order, random);

        var player = Player.Create(name, data.Levels.Count, options, random);
        var gain = (double)options.Utility.Gain;
        var loss = (double)options.Utility.Loss;
        var regret = 0.0;
        var observed = new bool[order.Length];
        var curve = new double[checkpoints.Length];
        for (int t = 0, point = 0; point < curve.Length; t++)
        {
            ref readonly var past = ref order[t];
            var decision = player.Decide(past);
            if (decision != best(past.Level, past.B))
                regret += (decision ? -1 : 1) * ((gain * past.P) - (loss * (1 - past.P)));

            observed[t] = decision || options.Feedback == FeedbackMode.Full;
            if (t >= options.Delay && observed[t - options.Delay])
                player.Learn(order[t - options.Delay]);

            if (t + 1 == checkpoints[point])
            {
                curve[point++] = regret;
                onCheckpoint();
            }
        }

        return curve;
    }

    private LearnerResult Summarise(string name, double[][] runs, double bestUtility)
    {
        List<RegretPoint> curve =
        [
            .. checkpoints.Select(
                (decisions, point) =>
                {
                    var estimate = runs.Aggregate(default(Moments), (sum, run) => sum.With(run[point])).Estimate;
                    return new RegretPoint(decisions, estimate.Mean, estimate.Low, estimate.High);
                }
            ),
        ];

        // The whole file as an import would learn it.
        var thresholds = LearnerKind.Names.Contains(name)
            ? Learner
                .Create(evidence.ToCounts(options.Utility), options.SettingsFor(name))
                .CurrentPolicy()
                .Levels.Select(level => Millionths.ToDouble(level.Rule.Threshold))
                .ToList()
            : null;
        var last = curve[^1];
        return new LearnerResult(
            name,
            Regret: last.Regret,
            RegretLow: last.Low,
            RegretHigh: last.High,
            WorstRegret: runs.Max(run => run[^1]),
            MeanUtility: (bestUtility - last.Regret) / data.Cases.Count,
            thresholds,
            curve
        );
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
