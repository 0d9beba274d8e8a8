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
        players = options.PlayersAmong(Player.NamesFor(data));
        scoring = new Scoring(data, evidence, options, drawsOutcomes: !options.InOrder);
    }

    /// <param name="progress">Told the share that is done, from any thread.</param>
    public ReplayResult Run(Action<double>? progress = null, CancellationToken cancellation = default)
    {
        var performed = Array.ConvertAll(players, name => new Performed(name, data.Cases.Count, options.Runs));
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
            var table = new Table(data.Cases.Count);
            return job =>
            {
                var (run, player) = Math.DivRem(job, players.Length);
                performed[player].Add(run, Play(players[player], run, table, OnCheckpoint), table.Decisions);
            };
        }

        Jobs.Run(jobs, options.Threads, MakeWorker, cancellation);

        bool[] DecisionsOf(Performed player) =>
            [.. Enumerable.Range(0, data.Cases.Count).Select(place => player.ActedOn(place) == 1)];
        var result = scoring.Conclude(performed, (_, summary) => summary);
        return options.InOrder ? result with { Decisions = Array.ConvertAll(performed, DecisionsOf) } : result;
    }

    /// <summary>
    /// One player's regret at each checkpoint. Every player of a run meets the same order and outcomes.
    /// </summary>
    private double[] Play(string name, int run, Table table, Action onCheckpoint)
    {
        var random = new SeededRandom(options.Seed, run);
        table.Lay(data.Cases);
        if (!options.InOrder)
            table.ShuffleAndDrawOutcomes(random);

        var player = Player.Create(name, data.Levels.Count, options, random);
        var checkpoints = scoring.Checkpoints;
        var regret = 0.0;
        var curve = new double[checkpoints.Length];
        for (int t = 0, point = 0; point < curve.Length; t++)
        {
            ref readonly var past = ref table.Cases[t];
            var decision = player.Decide(past);
            regret += scoring.RegretOf(past, decision);
            table.Decisions[table.Places[t]] = decision;

            var due = t - options.Delay;
            if (due >= 0 && (options.Feedback == FeedbackMode.Full || table.Decisions[table.Places[due]]))
                player.Learn(table.Cases[due]);

            if (t + 1 == checkpoints[point])
            {
                curve[point++] = regret;
                onCheckpoint();
            }
        }

        return curve;
    }

    /// <summary>One thread's cases in the order of its present run.</summary>
    private sealed class Table(int count)
    {
        public PastCase[] Cases { get; } = new PastCase[count];

        /// <summary>Where each stands in the file.</summary>
        public int[] Places { get; } = new int[count];

        /// <summary>In the order of the file.</summary>
        public bool[] Decisions { get; } = new bool[count];

        public void Lay(List<PastCase> cases)
        {
            cases.CopyTo(Cases);
            for (var place = 0; place < count; place++)
                Places[place] = place;
        }

        public void ShuffleAndDrawOutcomes(SeededRandom random)
        {
            for (var i = count - 1; i >= 0; i--)
            {
                var other = random.Next(i + 1);
                var drawn = Cases[other] with { Y = random.NextDouble() < Cases[other].P };
                Cases[other] = Cases[i];
                Cases[i] = drawn;
                (Places[i], Places[other]) = (Places[other], Places[i]);
            }
        }
    }
}
