using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;

namespace Cutpoint.Core.Tests;

internal sealed record Outcome(int Level, int B, bool Y);

/// <summary>
/// Seeded inputs that lean toward the awkward: ties, the ends of the range, one-sided data, uneven utilities.
/// </summary>
internal static class Samples
{
    private static readonly (decimal Gain, decimal Loss)[] Stakes =
    [
        (2, 2),
        (1, 4),
        (0.1m, 0.3m),
        (3, 2),
        (0.000001m, 1_000_000_000),
        (1_000_000_000, 0.000001m),
        (999_999_999.999999m, 999_999_999.999998m),
    ];

    public static Utility Utility(Random random)
    {
        var (gain, loss) = Stakes[random.Next(Stakes.Length)];
        return new Utility(gain, -loss, 0, 0);
    }

    /// <summary>Also small ratios, which tie, and amounts of money.</summary>
    public static Utility AnyUtility(Random random) =>
        random.Next(3) switch
        {
            0 => Utility(random),
            1 => new Utility(random.Next(1, 5), -random.Next(1, 5), 0, 0),
            _ => new Utility(random.Next(1, 500_000) / 100m, -random.Next(1, 500_000) / 100m, 0, 0),
        };

    public static List<Outcome> Outcomes(Random random, int levels, int count, Utility utility)
    {
        var spread = random.Next(4);
        var rate = random.Next(6);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                {
                    var b = spread switch
                    {
                        0 => random.Next(1_000_001),
                        1 => random.Next(11) * 100_000,
                        2 => Math.Clamp(utility.BreakEven + random.Next(-4, 5), 0, 1_000_000),
                        _ => random.GetItems([0, 1, 999_999, 1_000_000], 1)[0],
                    };
                    var p = rate switch
                    {
                        0 => 0,
                        1 => 1,
                        2 => 0.5,
                        3 => 1 - (b / 1e6),
                        _ => b / 1e6,
                    };
                    return new Outcome(random.Next(levels), b, random.NextDouble() < p);
                }),
        ];
    }

    public static Dataset Dataset(int levels, IEnumerable<PastCase> cases) =>
        new(Levels.Create([.. Enumerable.Range(0, levels).Select(level => $"L{level}")], null), [.. cases]);

    public static ReplayResult Replay(this Dataset data, ReplayOptions options) =>
        new Replay(data, data.Summarise(), options).Run();

    public static Learner Taught(this Learner learner, IEnumerable<Outcome> outcomes)
    {
        foreach (var (level, b, y) in outcomes)
            learner.Add(level, b, Tally.Of(y));
        return learner;
    }
}
