using Cutpoint.Core;
using Cutpoint.Core.Replaying;

namespace Cutpoint.Testing;

/// <summary>
/// The true log-odds of a simulated world at one time: slope × x + trend × the level's position + shift.
/// </summary>
internal readonly record struct Odds(double Shift = 0, double Slope = 0.8, double Trend = 1);

/// <summary>A simulated world that may change. Time runs from 0 to 1.</summary>
/// <param name="Centre">The mean log-odds of b.</param>
internal sealed record World(string Name, Func<double, Odds> At, double Centre = 0, Utility Utility = null)
{
    private const int Levels = 4;
    private const double Spread = 1.3;

    public Utility Stakes => Utility ?? Utility.Default;

    public Dataset Sample(int rows, int seed)
    {
        var random = new SeededRandom(seed);
        PastCase Draw(int row)
        {
            var level = random.Next(Levels);
            var x =
                Centre
                + (
                    Spread
                    * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()))
                    * Math.Cos(2 * Math.PI * random.NextDouble())
                );
            var (shift, slope, trend) = At((double)row / rows);
            var p = Logistic(Centre + (slope * (x - Centre)) + (trend * ((2.0 * level / (Levels - 1)) - 1)) + shift);
            return new PastCase(p, (int)(Logistic(x) * 1e6), (byte)level, random.NextDouble() < p);
        }

        return new Dataset(Core.Levels.Default, [.. Enumerable.Range(0, rows).Select(Draw)]);
    }

    /// <summary>Ten cases a day. An outcome of 1 is known after 90 days, and one of 0 mostly within 30.</summary>
    public DatedDataset SampleByDate(int rows, int seed)
    {
        var random = new SeededRandom(seed, stream: 1);
        DatedPastCase Date(PastCase past, int row)
        {
            var day = new DateOnly(2018, 1, 1).DayNumber + (row / 10);
            var delay = past.Y ? Worlds.HorizonDays : (int)(Worlds.HorizonDays * Math.Pow(random.NextDouble(), 2.5));
            return new DatedPastCase(past, day, day + delay);
        }

        return new DatedDataset(Core.Levels.Default, [.. Sample(rows, seed).Cases.Select(Date)]);
    }

    /// <summary>
    /// Each learner's expected regret against the true chance of each case, which no fixed thresholds can match.
    /// </summary>
    public double[] Regrets(int rows, int seed, bool byDate, ReplayOptions options)
    {
        var data = Sample(rows, seed);
        var result = byDate
            ? new DatedReplay(
                SampleByDate(rows, seed),
                data.Summarise(),
                options with
                {
                    Horizon = new(Worlds.HorizonDays),
                }
            ).Run()
            : new Replay(data, data.Summarise(), options with { InOrder = true }).Run();
        return [.. result.Decisions.Select(decisions => RegretOf(data.Cases, decisions))];
    }

    private double RegretOf(IEnumerable<PastCase> cases, bool[] decisions) =>
        cases
            .Zip(decisions, (past, decision) =>
            {
                var advantage = ((double)Stakes.Gain * past.P) - ((double)Stakes.Loss * (1 - past.P));
                return decision == advantage > 0 ? 0 : Math.Abs(advantage);
            })
            .Sum();

    private static double Logistic(double z) => 1 / (1 + Math.Exp(-z));
}

internal static class Worlds
{
    public const int HorizonDays = 90;

    private static readonly Utility Lender = new(1, -4, 0, 0);

    public static World[] Steady { get; } =
    [
        new("steady", _ => new Odds(0, 0.8, 1)),
        new("steady, calibrated, h says nothing", _ => new Odds(0, 1, 0)),
        new("steady, too hopeful", _ => new Odds(-1, 0.6, 0.5)),
        new("steady lender", _ => new Odds(0.3, 0.8, 0.7), Centre: 1.8, Lender),
    ];

    /// <summary>The worlds that the constants were chosen on.</summary>
    public static World[] Drifting { get; } =
    [
        new("step", time => new Odds(time < 0.5 ? 0 : -1.2)),
        new("ramp", time => new Odds(-1.6 * time)),
        new("seasons", time => new Odds(0.9 * Math.Sin(6 * Math.PI * time))),
        new("people stop knowing", time => new Odds(0, 0.8, time < 0.5 ? 1 : 0)),
        new("a new model", time => time < 0.5 ? new Odds(0.4, 0.5, 1) : new Odds(-0.3, 1.3, 0.6)),
        new("people learn", time => new Odds(0, 0.8, 1.6 * time)),
        new("a lender's recession", time => new Odds(time < 0.6 ? 0.3 : -0.7, 0.8, 0.7), Centre: 1.8, Lender),
    ];

    /// <summary>Worlds that were first run after the constants were chosen.</summary>
    public static World[] HeldOut { get; } =
    [
        new("small early step", time => new Odds(time < 0.25 ? 0 : 0.6)),
        new("large late step", time => new Odds(time < 0.85 ? 0 : -2)),
        new("there and back", time => new Odds(time is > 0.3 and < 0.6 ? -1 : 0)),
        new("sawtooth", time => new Odds(-1.5 * (4 * time % 1))),
        new("people turn wrong", time => new Odds(0, 0.8, 1 - (2 * time))),
        new("the model fades", time => new Odds(0, 1.4 - (1.1 * time), 1)),
        new("a lender's seasons", time => new Odds(0.7 * Math.Cos(4 * Math.PI * time), 0.8, 0.7), Centre: 1.8, Lender),
    ];
}
