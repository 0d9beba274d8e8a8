using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Replaying;

/// <summary>The paper's experiment: shuffle the cases, then for each decide and only then learn.</summary>
public sealed class Replay
{
    private readonly Dataset data;
    private readonly ReplayOptions options;
    private readonly string[] players;
    private readonly Scoring scoring;

    public Replay(Dataset data, Evidence evidence, ReplayOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfZero(data.Cases.Count);
        this.data = data;
        this.options = options;
        players = options.PlayersAmong(Player.NamesFor(data.HasHuman, data.HasAssisted));
        scoring = new Scoring(evidence, data.Cases.Count, options);
    }

    /// <param name="progress">Told the share that is done, from any thread.</param>
    public ReplayResult Run(Action<double>? progress = null, CancellationToken cancellation = default)
    {
        var regrets = players.Select(_ => new double[options.Runs][]).ToArray();
        var decisions = players.Select(_ => options.InOrder ? new bool[data.Cases.Count] : null).ToArray();
        var jobs = options.Runs * players.Length;
        var total = (long)jobs * scoring.Checkpoints.Length;
        long done = 0;

        void OnCheckpoint()
        {
            cancellation.ThrowIfCancellationRequested();
            progress?.Invoke((double)Interlocked.Increment(ref done) / total);
        }

        Action<int> MakeWorker()
        {
            var order = new PastCase[data.Cases.Count];
            return job =>
            {
                var (run, player) = Math.DivRem(job, players.Length);
                regrets[player][run] = Play(players[player], run, order, decisions[player], OnCheckpoint);
            };
        }

        Jobs.Run(jobs, options.Threads, MakeWorker, cancellation);

        var result = scoring.Conclude([.. players.Zip(regrets, scoring.Summarise)], options.Runs);
        return options.InOrder ? result with { Decisions = decisions! } : result;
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
    /// <param name="decisions">Takes the decisions, if they are wanted.</param>
    private double[] Play(string name, int run, PastCase[] order, bool[]? decisions, Action onCheckpoint)
    {
        var random = new SeededRandom(options.Seed, run);
        data.Cases.CopyTo(order);
        if (!options.InOrder)
            ShuffleAndDrawOutcomes(order, random);

        var player = Player.Create(name, data.Levels.Count, options, random);
        var checkpoints = scoring.Checkpoints;
        var regret = 0.0;
        var observed = new bool[order.Length];
        var curve = new double[checkpoints.Length];
        for (int t = 0, point = 0; point < curve.Length; t++)
        {
            ref readonly var past = ref order[t];
            var decision = player.Decide(past);
            regret += scoring.RegretOf(past, decision);
            decisions?[t] = decision;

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
}
