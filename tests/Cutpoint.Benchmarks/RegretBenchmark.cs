using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;

namespace Cutpoint.Benchmarks;

/// <summary>
/// The regret of pooled against threshold: on real files, on those files spoiled, and in simulated worlds.
/// </summary>
internal static class RegretBenchmark
{
    private static readonly string[] Files =
    [
        "cards_A",
        "cards_B",
        "cards_BP",
        "cards_C",
        "clinical_survival",
        "lending_repayment",
    ];

    private static readonly (string Name, Func<PastCase, int, Random, PastCase> Spoil)[] Spoilers =
    [
        ("b cubed", (past, _, _) => WithB(past, b => b * b * b)),
        ("root of b", (past, _, _) => WithB(past, Math.Sqrt)),
        ("b/100", (past, _, _) => WithB(past, b => b / 100)),
        ("h random", (past, levels, random) => past with { Level = (byte)random.Next(levels) }),
        ("h reversed", (past, levels, _) => past with { Level = (byte)(levels - 1 - past.Level) }),
        ("h jumbled", (past, levels, _) =>
            past with
            {
                Level = (byte)(levels == 4 ? new[] { 2, 0, 3, 1 }[past.Level] : past.Level * 3 % levels),
            }
        ),
    ];

    public static void Run(string folder, string[] only)
    {
        bool Wanted(string group) => only.Length == 0 || only.Contains(group);
        var real = Files.Select(name => Load(folder, name)).ToList();

        if (Wanted("real"))
            Table("full feedback", real, new() { Learners = ["model", "monotone", "threshold", "pooled"] }, 1_000_000);
        if (Wanted("selective"))
        {
            Table(
                "selective feedback",
                real,
                new() { Learners = ["threshold", "pooled"], Feedback = FeedbackMode.Selective },
                1_000_000
            );
        }

        var pair = new ReplayOptions { Learners = ["threshold", "pooled"] };
        foreach (var (name, spoil) in Wanted("spoiled") ? Spoilers : [])
        {
            var random = new Random(1);
            Table(
                name,
                real.ConvertAll(file =>
                    file with
                    {
                        Data = file.Data with
                        {
                            Cases = file.Data.Cases.ConvertAll(past => spoil(past, file.Data.Levels.Count, random)),
                        },
                    }
                ),
                pair,
                200_000
            );
        }

        foreach (var values in Wanted("simulated") ? new[] { 1_000_000, 20, 10 } : [])
        {
            Table(
                $"steps, {values:N0} values of b",
                [.. Truths.Steps.Select(truth => Simulated(truth, values))],
                pair,
                800_000
            );
            Table(
                $"plateaus, {values:N0} values of b",
                [.. Truths.Plateaus.Select(truth => Simulated(truth, values))],
                pair,
                400_000
            );
        }
    }

    /// <param name="decisions">Sets the number of shuffles, which is at least 20.</param>
    private static void Table(string title, List<Case> cases, ReplayOptions options, int decisions)
    {
        Console.WriteLine(
            $"\n{title}\n{"", -24}{"runs", 6}{string.Concat(options.Learners.Select(name => $"{name, 18}"))}{"pooled's worst", 16}{"ratio", 8}"
        );
        var ratios = cases.ConvertAll(each =>
        {
            var runs = Math.Max(20, decisions / each.Data.Cases.Count);
            var results = new Replay(
                each.Data,
                each.Data.Summarise(),
                options with
                {
                    Utility = each.Utility,
                    Runs = runs,
                }
            )
                .Run()
                .Learners;
            var ratio = results[^1].Regret / results[^2].Regret;
            Console.WriteLine(
                $"{each.Name, -24}{runs, 6}{string.Concat(results.Select(result => $"{$"{result.Regret:N1} ±{result.RegretHigh - result.Regret:N1}", 18}"))}{results[^1].WorstRegret, 16:N1}{ratio, 8:0.00}"
            );
            return ratio;
        });
        Console.WriteLine(
            $"pooled / threshold: geometric mean {Math.Exp(ratios.Average(Math.Log)):0.000}, highest {ratios.Max():0.00}"
        );
    }

    private static PastCase WithB(PastCase past, Func<double, double> change) =>
        past with
        {
            B = Millionths.FromProbability(change(past.B / 1e6), "b"),
        };

    private static Case Simulated(Truth truth, int values) =>
        new(truth.Name, truth.Sample(4000, values), truth.Utility ?? Utility.Default);

    private static Case Load(string folder, string name) =>
        new(name, new RealFiles(folder).Read(name).Data, RealFiles.UtilityOf(name));

    private sealed record Case(string Name, Dataset Data, Utility Utility);
}
