using Cutpoint.Core;
using Cutpoint.Core.Replaying;
using Cutpoint.Features.Backtests;

namespace Cutpoint.Benchmarks;

/// <summary>What is left of the gain where people skip or are asked in a band, and whether the sizes that are planned are true.</summary>
internal static class AskingBenchmark
{
    private static readonly IEnumerable<int> Seeds = Enumerable.Range(7000, 100);

    public static void Run(RealFiles files)
    {
        Patients(files);
        foreach (var world in AskingWorld.All)
        {
            Console.WriteLine(world.Name);
            foreach (var rows in new[] { 300, 1500 })
            {
                var gains = world.FinalGains("adaptive", rows, Seeds);
                var (backtest, live) = world.Coverage(rows, Enumerable.Range(7000, 400));
                Console.WriteLine(
                    $"{rows, 8:N0} cases: gains {1000 * gains.Average():0} per 1,000, and is behind the model in {gains.Count(gain => gain < 0)} of {gains.Count}; "
                        + $"covered {backtest:0.0%} in backtests and {live:0.0%} live"
                );
            }
        }
        foreach (var (rate, spread) in new[] { (0.4, 1.2), (0.4, 0.8), (0.1, 0.8), (0.9, 1.2) })
        {
            var world = AskingWorld.Answering(RareWorlds.At(rate) with { Spread = spread });
            Sizes($"A rate of {rate:0%} and a spread of {spread}", world.Pilots());
            var (plan, pilot) = world.Planned();
            Console.WriteLine(
                $"  planned from b and y: {plan.CasesNeeded:N0} cases; in that band most verdicts come at {pilot.Pilots().SizeOfMostVerdicts(Seeds):N0}"
            );
        }
    }

    private static void Patients(RealFiles files)
    {
        var all = files.Backtest("clinical_survival", new BacktestQuery());
        foreach (var choice in all.Asking.Skip(1).Take(2))
        {
            var band = string.Join(',', choice.AskBetween);
            var asked = files.Backtest("clinical_survival", new BacktestQuery { AskBetween = band });
            Console.WriteLine(
                $"The patients, asked at {band} ({choice.Share:0%}): the table says {choice.Kept:0.00} of the gain, "
                    + $"and a replay keeps {asked.Leader.AgainstModel.Mean / all.Leader.AgainstModel.Mean:0.00}"
            );
        }
        var data = files.Read("clinical_survival").Data;
        ReplayResult Pilot(int rows, int seed)
        {
            var random = new SeededRandom(seed);
            return AskingWorld.Replay(
                data with
                {
                    Cases = [.. data.Cases.OrderBy(_ => random.NextDouble()).Take(rows)],
                },
                Utility.Default
            );
        }
        Sizes("The patients", new Pilots(Pilot));
    }

    private static void Sizes(string name, Pilots pilots)
    {
        var truth = pilots.SizeOfMostVerdicts(Seeds);
        Console.WriteLine($"{name}: most verdicts come at {truth:N0} cases");
        foreach (var size in new[] { truth / 4, truth / 2, truth * 3 / 4 })
        {
            var said = pilots.CasesNeeded(size, Enumerable.Range(8000, 200));
            var close = said.Count(cases => cases >= truth / 2 && cases <= 2 * truth);
            Console.WriteLine(
                $"  after {size:N0}, {said.Count} of 200 give casesNeeded: median {said[said.Count / 2]:N0}, within a factor of two in {(double)close / said.Count:0%}"
            );
        }
    }
}
