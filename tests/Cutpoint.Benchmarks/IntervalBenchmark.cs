using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;

namespace Cutpoint.Benchmarks;

/// <summary>How often the 95% intervals cover the truth, and how often a verdict says "Choose".</summary>
internal static class IntervalBenchmark
{
    private const int Runs = 400;

    public static void Run()
    {
        foreach (var (world, rows) in Trials.Files.SelectMany(_ => new[] { 300, 1500 }, (world, rows) => (world, rows)))
        {
            var (covered, chosen) = Trials.Backtests(
                world,
                rows,
                Runs,
                runs: 3,
                "threshold",
                "monotone",
                "pooled",
                "single",
                "all"
            );
            Console.WriteLine($"{world.Name, -40}{rows, 6} rows: covered {covered:0.0%}, \"Choose\" {chosen:0.0%}");
        }

        (string Name, Rule? Pinned)[] lenders =
        [
            ("learning", null),
            ("pinned high, exploring 5%", new Rule(930_000, 50_000, Reach: 30_000)),
            ("pinned high, exploring 30%", new Rule(930_000, 300_000, Reach: 100_000)),
            ("pinned high, not exploring", new Rule(930_000)),
            ("pinned low", new Rule(600_000, 50_000, Reach: 30_000)),
        ];
        foreach (var (name, pinned) in lenders)
        {
            foreach (var overruled in new[] { false, true })
                Lending($"{name}{(overruled ? ", overruled" : "")}", pinned, overruled);
        }

        foreach (var rows in new[] { 400, 4000 })
            Console.WriteLine($"a threshold's range has the best threshold, {rows} rows: {RangesCover(rows):0.0%}");
    }

    private static void Lending(string name, Rule? pinned, bool overruled)
    {
        static int Covers(Gain gain, double truth) => gain.Low <= truth && truth <= gain.High ? 1 : 0;

        var trials = Enumerable
            .Range(9000, Runs)
            .AsParallel()
            .Select(seed => Trials.Lending(pinned, overruled, rows: 6000, seed))
            .ToList();
        var model = trials.Average(trial => Covers(trial.Evidence.Standings[0].AgainstModel, trial.OverModel));
        var people = trials.Average(trial => Covers(trial.Evidence.AgainstPeople, trial.OverPeople));
        var withMean = trials.Average(trial => trial.Evidence.Standings[0].AgainstModel.Mean is null ? 0 : 1);
        Console.WriteLine(
            $"{name, -40} covered against the model {model:0.0%} ({withMean:0%} with an estimate), against people {people:0.0%}"
        );
    }

    private static double RangesCover(int rows) =>
        Enumerable
            .Range(9000, Runs)
            .Select(seed => Trials.Files[0].Sample(rows, seed))
            .Select(data =>
                new Replay(data, data.Summarise(), new() { Learners = ["threshold"], InOrder = true }).Run()
            )
            .SelectMany(result => result.Learners[0].ThresholdRanges)
            .Average(range => range.Low <= 0.5 && 0.5 <= range.High ? 1 : 0);
}
