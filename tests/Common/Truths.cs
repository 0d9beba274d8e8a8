using Cutpoint.Core;
using Cutpoint.Core.Replaying;

namespace Cutpoint.Testing;

/// <summary>A simulated world: the true probability at each level and b.</summary>
internal sealed record Truth(string Name, Func<int, double, double> Probability, int Levels = 4, Utility Utility = null)
{
    /// <param name="values">How many values b takes.</param>
    public Dataset Sample(int rows, int values = 1_000_000, int seed = 0)
    {
        var random = new SeededRandom(seed);
        return new Dataset(
            Core.Levels.Create([.. Enumerable.Range(0, Levels).Select(level => $"L{level}")], null),
            [
                .. Enumerable
                    .Range(0, rows)
                    .Select(_ =>
                    {
                        var level = random.Next(Levels);
                        var b = (random.Next(values) + 0.5) / values;
                        var p = Probability(level, b);
                        return new PastCase(p, (int)(b * 1e6), (byte)level, random.NextDouble() < p);
                    }),
            ]
        );
    }
}

/// <summary>Worlds in which a smooth curve is the wrong model.</summary>
internal static class Truths
{
    public static Truth[] Steps { get; } =
    [
        new("one step for all", (_, b) => b > 0.3 ? 0.8 : 0.2),
        new("a step per level", (level, b) => b > 0.75 - (0.17 * level) ? 0.8 : 0.2),
        new("certain steps", (level, b) => b > 0.8 - (0.2 * level) ? 1 : 0),
        new("faint steps", (level, b) => b > 0.75 - (0.17 * level) ? 0.6 : 0.4),
        new("unordered steps", (level, b) => b > new[] { 0.2, 0.8, 0.35, 0.65 }[level] ? 0.75 : 0.25),
        new("one level", (_, b) => b > 0.7 ? 0.85 : 0.15, Levels: 1),
        new("lender's steps", (level, b) => b > 0.6 - (0.1 * level) ? 0.95 : 0.55, Utility: new Utility(1, -4, 0, 0)),
    ];

    public static Truth[] Plateaus { get; } =
    [
        new("just below break-even", (level, b) => b > 0.85 - (0.05 * level) ? 0.95 : 0.42),
        new("just above break-even", (level, b) => b > 0.3 - (0.05 * level) ? 0.58 : 0.05),
        new("in the middle", (level, b) => b < 0.2 ? 0.05
            : b < 0.8 ? 0.4 + (0.067 * level)
            : 0.95),
        new("staircase", (level, b) =>
            Math.Clamp((Math.Floor((b + (0.1 * level) - 0.15) * 4) / 4) + 0.125, 0.05, 0.95)
        ),
        new("b says nothing", (level, _) => 0.2 + (0.2 * level)),
    ];
}
