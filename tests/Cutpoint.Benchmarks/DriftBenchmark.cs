using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;

namespace Cutpoint.Benchmarks;

/// <summary>
/// The regret of adaptive against pooled and threshold: in worlds that change, and where nothing does.
/// </summary>
internal static class DriftBenchmark
{
    private const int Cases = 20_000;

    // The constants were chosen on the seeds 1 to 4.
    private static readonly int[] Seeds = [11, 12, 13, 14];
    private static readonly string[] Learners = ["threshold", "pooled", "adaptive"];
    private static readonly string[] TunedFiles =
    [
        "cards_A",
        "cards_B",
        "clinical_survival",
        "lending_repayment",
        "task_sarcasm",
        "task_census",
    ];
    private static readonly string[] HeldOutFiles = ["cards_BP", "cards_C", "task_art", "task_cities"];

    public static void Run(string folder, string[] only)
    {
        bool Wanted(string group) => only.Length == 0 || only.Contains(group);

        foreach (var feedback in Wanted("worlds") ? Enum.GetValues<FeedbackMode>() : [])
        {
            foreach (var byDate in new[] { false, true })
            {
                var mode = $"{feedback} feedback, {(byDate ? "by date" : "in order")}";
                Table($"changing worlds, {mode}", Worlds.Drifting.Select(world => Played(world, feedback, byDate)));
                Table($"held-out worlds, {mode}", Worlds.HeldOut.Select(world => Played(world, feedback, byDate)));
                Table($"steady worlds, {mode}", Worlds.Steady.Select(world => Played(world, feedback, byDate)));
            }
        }

        if (Wanted("real"))
        {
            Row Real(string name) =>
                Shuffled(name, new RealFiles(folder).Read(name).Data, RealFiles.UtilityOf(name), decisions: 400_000);
            Table("real files", TunedFiles.Select(Real));
            Table("held-out real files", HeldOutFiles.Select(Real));
        }

        foreach (var values in Wanted("steps") ? new[] { 1_000_000, 20, 10 } : [])
        {
            var truths = Truths.Steps.Concat(Truths.Plateaus);
            Table(
                $"steps and plateaus, {values:N0} values of b",
                truths.Select(truth =>
                    Shuffled(
                        truth.Name,
                        truth.Sample(4000, values),
                        truth.Utility ?? Utility.Default,
                        decisions: 200_000
                    )
                )
            );
        }
    }

    private static Row Played(World world, FeedbackMode feedback, bool byDate)
    {
        var options = new ReplayOptions
        {
            Utility = world.Stakes,
            Learners = Learners,
            Feedback = feedback,
            Threads = 1,
        };
        var runs = Seeds.AsParallel().Select(seed => world.Regrets(Cases, seed, byDate, options)).ToList();
        return new Row(world.Name, [.. Learners.Select((_, learner) => runs.Average(run => run[learner]))]);
    }

    private static Row Shuffled(string name, Dataset data, Utility utility, int decisions)
    {
        var options = new ReplayOptions
        {
            Utility = utility,
            Learners = Learners,
            Runs = decisions / data.Cases.Count,
            Seed = 11,
        };
        return new Row(
            name,
            [.. new Replay(data, data.Summarise(), options).Run().Learners.Select(result => result.Regret)]
        );
    }

    private static void Table(string title, IEnumerable<Row> rows)
    {
        Console.WriteLine(
            $"\n{title}\n{"", -36}{string.Concat(Learners.Select(name => $"{name, 11}"))}{"/ threshold", 13}{"/ pooled", 10}"
        );
        List<Row> all = [];
        foreach (var row in rows)
        {
            all.Add(row);
            Console.WriteLine(
                $"{row.Name, -36}{string.Concat(row.Regrets.Select(regret => $"{regret, 11:N1}"))}{row.Ratio(0), 13:0.00}{row.Ratio(1), 10:0.00}"
            );
        }

        foreach (var other in new[] { 1, 0 })
        {
            var mean = Math.Exp(all.Average(row => Math.Log(row.Ratio(other))));
            Console.WriteLine(
                $"adaptive / {Learners[other]}: geometric mean {mean:0.000}, highest {all.Max(row => row.Ratio(other)):0.00}"
            );
        }
    }

    private sealed record Row(string Name, double[] Regrets)
    {
        public double Ratio(int other) => Regrets[^1] / Regrets[other];
    }
}
