using Cutpoint.Core;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Simulating;

namespace Cutpoint.Testing;

/// <summary>Dated cases, made up or spoiled.</summary>
internal static class Books
{
    /// <summary>Cases in which people add to the model, and bad news comes first.</summary>
    public static DatedDataset Simulated(DateOnly first, int days, int perDay, int horizonDays, int seed = 0)
    {
        var delays = new SimulatedDelays(horizonDays, seed);
        DatedPastCase Date(PastCase past, int row)
        {
            var day = first.DayNumber + (row / perDay);
            return new DatedPastCase(past, day, day + delays.Next(past.Y));
        }

        var cases = new Simulation { BValues = 1000, Seed = seed }.Cases();
        return new DatedDataset(Levels.Default, [.. cases.Take(days * perDay).Select(Date)]);
    }

    public static DatedDataset Map(this DatedDataset data, Func<DatedPastCase, DatedPastCase> change) =>
        data with
        {
            Cases = data.Cases.ConvertAll(past => change(past)),
        };

    /// <summary>The same days, with the cases on them in another order. Each keeps its delay.</summary>
    public static DatedDataset Reordered(this DatedDataset data, int seed)
    {
        var random = new SeededRandom(seed);
        var moved = data
            .Cases.OrderBy(_ => random.NextDouble())
            .Zip(data.Cases, (past, place) =>
                past with
                {
                    Day = place.Day,
                    OutcomeDay = place.Day + past.OutcomeDay - past.Day,
                }
            );
        return data with { Cases = [.. moved] };
    }

    public static DatedDataset WithB(this DatedDataset data, Func<double, double> change) =>
        data.Map(past =>
            past with
            {
                Case = past.Case with { B = Millionths.FromProbability(change(past.Case.B / 1e6), "b") },
            }
        );

    public static DatedDataset WithRandomH(this DatedDataset data, int seed)
    {
        var random = new SeededRandom(seed, stream: 1);
        return data.Map(past => past with { Case = past.Case with { Level = (byte)random.Next(data.Levels.Count) } });
    }

    /// <summary>Each outcome takes the delay of a case with the other.</summary>
    public static DatedDataset WithDelaysSwapped(this DatedDataset data, int seed)
    {
        var random = new SeededRandom(seed, stream: 2);
        var delays = data
            .Cases.GroupBy(past => past.Case.Y, past => past.OutcomeDay - past.Day)
            .ToDictionary(group => !group.Key, group => group.ToList());
        return data.Map(past =>
            past with
            {
                OutcomeDay = past.Day + delays[past.Case.Y][random.Next(delays[past.Case.Y].Count)],
            }
        );
    }

    public static ReplayResult Replay(this DatedDataset data, ReplayOptions options) =>
        new DatedReplay(data, data.Scored().Summarise(), options).Run();
}
