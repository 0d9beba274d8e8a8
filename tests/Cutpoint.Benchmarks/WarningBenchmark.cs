using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using static Cutpoint.Testing.WatchedYear;

namespace Cutpoint.Benchmarks;

/// <summary>How often the warnings show when they should not, and when they should.</summary>
internal static class WarningBenchmark
{
    private const int Runs = 200;
    private const int Year = 365;

    private static readonly (string Name, LearnerSettings Settings, int PerDay)[] Deployments =
    [
        ("threshold, 10 a day", LearnerSettings.Default, 10),
        ("pooled, 50 a day", new(LearnerKind.Pooled.NewestFor(Levels.Default), Utility.Default), 50),
        (
            "adaptive, selective, horizon 60, 20 a day",
            new(LearnerKind.Adaptive.NewestFor(Levels.Default), new Utility(1, -4, 0, 0), FeedbackMode.Selective)
            {
                Horizon = new(60),
            },
            20
        ),
    ];

    public static void Run()
    {
        foreach (var (name, settings, perDay) in Deployments)
        {
            Console.WriteLine($"\n{name}, {Runs} runs");
            var centre = settings.Feedback == FeedbackMode.Full ? 0 : 1.5;
            var usual = Cases(centre);
            void Rate(string what, Func<WatchedYear, bool> shows)
            {
                var count = Enumerable
                    .Range(1000, Runs)
                    .AsParallel()
                    .Count(seed => shows(new WatchedYear(settings, perDay, seed)));
                Console.WriteLine($"{what, -64}{(double)count / Runs, 8:0.0%}");
            }

            Rate("steady: either warning in a year", year =>
                year.Sees(seen => (object)seen.Drift ?? seen.InputsWarning, Year, _ => usual)
            );
            Rate("the mix jumps: drift in a year", year =>
                year.Sees(seen => seen.Drift, Year, day => Cases(centre - (day < Year / 2 ? 0 : 1)))
            );
            Rate("the mix slides: drift in a year", year =>
                year.Sees(seen => seen.Drift, Year, day => Cases(centre + 1 - (2.0 * day / Year)))
            );

            foreach (var shift in new[] { -1, 1 })
            {
                Rate($"log-odds change by {shift}: drift within 500 outcomes", year =>
                    year.After(Year / 2, usual).SeesDriftWithin(500, Cases(centre, shift))
                );
            }

            bool SeesFeed(WatchedYear year, Func<int, int> broken) =>
                year.After(Year / 2, usual)
                    .Sees(seen => seen.InputsWarning, 300 / perDay, _ => random => Fed(usual(random), broken));
            Rate("the feed sends 1 - b: inputs_shifted within 300 cases", year =>
                SeesFeed(year, b => Millionths.One - b)
            );
            Rate("the feed is stuck: inputs_shifted within 300 cases", year => SeesFeed(year, _ => 500_000));
        }
    }

    private static PastCase Fed(PastCase made, Func<int, int> broken) => made with { B = broken(made.B) };
}
