namespace Cutpoint.Tests.Support;

/// <summary>A seeded study with a sound model, and the files that different ways of recording it give.</summary>
internal sealed class Study
{
    private static readonly DateOnly Start = new(2021, 1, 4);

    private readonly Random random;
    private readonly List<Judged> cases;

    public Study(int seed)
    {
        random = new Random(seed);
        cases = RareWorlds
            .At(0.25 + (0.5 * random.NextDouble()))
            .Sample(random.Next(600, 1500), seed)
            .ConvertAll(each => each with { B = Math.Round(each.B, 4) });
    }

    /// <summary>With columns that are named or valued like those of a spoiled file, and mean no harm.</summary>
    public string Sound() =>
        Of("h,b,y,weight,n,site,sex,treated,decided_at,outcome_at", (each, id) =>
            $"{Plain(each)},{random.Next(50, 110) + (each.Y ? 5 : 0)},{random.Next(1, 4)},{random.Next(40)},"
            + $"{"FM"[random.Next(2)]},{Bit(each.Y ^ Chance(0.2))},{Day(id)},{Day(id + 20)}"
        );

    /// <summary>Every chance is over a half, as in a book of approved loans, and one column gives the outcome away.</summary>
    public string SoundAndSafe() =>
        Of(
            "h,b,y,arrears,term",
            (each, _) =>
                each is { H: > 0.5, B: > 0.5 }
                    ? $"{Plain(each)},{Bit(!each.Y ^ Chance(0.05))},{(Chance(0.3) ? 60 : 36)}"
                    : null,
            RareWorlds.At(0.8 + (0.15 * random.NextDouble())).Sample(cases.Count, random.Next())
        );

    public string OutcomeMadeFromH() => Of("h,b,y", (each, _) => Plain(each with { Y = each.H > 0.5 }));

    public string HRecordedAfterwards() =>
        Of("h,b,y", (each, _) => Plain(each with { H = Chance(0.9) ? (each.Y ? 0.95 : 0.05) : each.H }));

    public string HOfNoise() => Of("h,b,y", (each, _) => Plain(each with { H = random.NextDouble() }));

    public string HInACall() =>
        Of("h,b,y,call", (each, _) =>
            $"{Plain(each with { H = Sure(each.H) })},{(each.H > 0.5 ? "malignant" : "benign")}"
        );

    public string BOfTheLabel() =>
        Of("h,b,y,label", (each, _) => $"{Plain(each with { B = Sure(each.B) })},{Bit(each.B > 0.5)}");

    public string Readers()
    {
        var readers = random.Next(3, 15);
        return Of("h,b,y,image", (_, id) =>
            $"{Plain(cases[id / readers] with { H = random.NextDouble() })},i{id / readers}"
        );
    }

    /// <summary>Each repeat of a cross-validation scores every case a little differently.</summary>
    public string Repeats()
    {
        var count = cases.Count / random.Next(2, 6);
        double Near(double b) => Math.Clamp(b + (0.06 * (random.NextDouble() - 0.5)), 0, 1);
        return Of("h,b,y,row,repeat", (_, id) =>
            $"{Plain(cases[id % count] with { B = Near(cases[id % count].B) })},{id % count},{id / count}"
        );
    }

    public string Weighted()
    {
        var (name, weight) = (random.GetItems(["sample_weight", "wt", "Count", "ipw"], 1)[0], random.Next(2, 8));
        return Of($"h,b,y,{name}", (each, _) => $"{Plain(each)},{(each.Y ? 1 : weight)}");
    }

    public string UnfilledForms()
    {
        var share = 0.1 + (0.3 * random.NextDouble());
        return Of("h,b,y,decided_at,outcome_at", (each, id) =>
            Chance(share) ? $"{Plain(each with { Y = false })},{Day(id)}," : $"{Plain(each)},{Day(id)},{Day(id + 20)}"
        );
    }

    /// <summary>Only events have a date, and a case of the last year is there only if its event has come.</summary>
    public string OnlyEventsAtTheEnd() => Of("h,b,y,decided_at,outcome_at", (each, id) =>
        {
            var (day, last) = (id * 1400 / cases.Count, 1400);
            var end = day + (each.Y ? random.Next(1, 365) : 365);
            return end > last ? null : $"{Plain(each)},{Day(day)},{(each.Y ? Day(end) : "")}";
        });

    /// <summary>The status is 1 for the event, 2 for another death, and 0 for a patient who was alive when last seen.</summary>
    public string Registry(bool inDays = false) =>
        Of($"h,b,y,decided_at,{(inDays ? "days" : "outcome_at")}", (each, id) =>
        {
            int[] ends = [random.Next(200, 1500), each.Y ? random.Next(1, 365) : 9999, random.Next(1, 1200)];
            var days = ends.Min();
            return $"{each.H:0.###},{each.B:0.###},{Array.IndexOf(ends, days)},{Day(id / 9)},{(inDays ? $"{days}" : Day((id / 9) + days))}";
        });

    private static string Plain(Judged each) => $"{each.H:0.###},{each.B:0.####},{Bit(each.Y)}";

    private static double Sure(double chance) => Math.Max(chance, 1 - chance);

    private static int Bit(bool value) => value ? 1 : 0;

    private static string Day(int days) => $"{Start.AddDays(days):yyyy-MM-dd}";

    private bool Chance(double chance) => random.NextDouble() < chance;

    private string Of(string header, Func<Judged, int, string> row, List<Judged> others = null) =>
        $"{header}\n{string.Join('\n', (others ?? cases).Select(row).OfType<string>())}\n";
}
