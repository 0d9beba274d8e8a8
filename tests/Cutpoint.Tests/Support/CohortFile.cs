namespace Cutpoint.Tests.Support;

/// <summary>An export of a real cohort's kind, and what must be said of it wherever it is sent.</summary>
/// <param name="Options">As in a query, but not escaped.</param>
/// <param name="Says">Patterns that the answer, or else the stored cases and the report, must have.</param>
internal sealed record CohortFile(string Text, string Options, params string[] Says)
{
    private const string Header = "id,h,b,y,decided_at,outcome_at\n";
    private const string Year = "horizon-days=365&utility=" + Registry.Costs;
    private const string YearFirst = Header + "1,high,0.8,1,24-03-05,24-03-09\n2,low,0.3,0,23-11-17,23-11-20\n";
    private const string Months = Header + "1,high,0.8,1,201903,202206\n";
    private const string NamesTheOption = "with (--event 1|the answer “Yes”)";
    private const string Scores = "id,h,b\na,low,0.3\nb,high,0.7\n";

    private static readonly List<RegistryRow> HalfLost = new Registry(Leaving: 0.6).Sample(3000, seed: 1);
    private static readonly List<RegistryRow> Whole = new Registry().Sample(1500, seed: 2);
    private static readonly DateOnly Exported = new(2022, 12, 31);

    public static Dictionary<string, CohortFile> Imports { get; } =
        new()
        {
            ["closed cases"] = new(
                ClosedOnly,
                Year,
                $"their {Closed.Count(IsYoung)} rows are left out",
                @"threshold 0\.(2[5-9]|3[0-4])"
            ),
            ["lost as 0"] = new(
                Registry.Csv(HalfLost),
                $"{Year}&event=1",
                $"{HalfLost.Count(row => row.IsLost):N0} cases were last seen sooner",
                @"threshold 0\.(2[7-9]|3[0-2])"
            ),
            ["lost as pending"] = new(
                Registry.Csv(HalfLost, lostAs: ""),
                Year,
                "mature cases have no outcome, and are left out",
                NamesTheOption
            ),
            ["lost as pending, explained"] = new(
                Registry.Csv(HalfLost, lostAs: ""),
                $"{Year}&event=1",
                @"threshold 0\.(2[7-9]|3[0-2])"
            ),
            ["late events"] = new(OnlyEvents, "horizon-days=30&outcome-at-horizon=0", "is too short", NamesTheOption),
            ["late events, explained"] = new(
                OnlyEvents,
                "horizon-days=30&outcome-at-horizon=0&event=1",
                $"{Whole.Count(row => row is { Y: true, Days: <= 30 })} events within 30 days count as 1. {Whole.Count(row => row is { Y: true, Days: > 30 })} later events"
            ),
            ["no outcomes"] = new(Scores, "y=", "0 outcomes learned, 2 pending"),
            ["evening"] = new(
                Header + "1,high,0.8,1,2024-03-05T21:20:00-05:00,2024-03-05\n",
                "horizon-days=30",
                "1 outcome learned"
            ),
            ["year first"] = new(YearFirst, "horizon-days=30", "could have the year or the day first"),
            ["year first, explained"] = new(YearFirst, "horizon-days=30&date-format=ymd", "decided 2024-03-05T00:00"),
            ["months"] = new(Months, "horizon-days=30&date-format=yyyyMM", "decided 2019-03-01T00:00"),
            ["oracle"] = new(
                Header + "1,high,0.8,1,05-MAR-24 02.20.00.000000000 PM,\n",
                "horizon-days=30",
                "decided 2024-03-05T14:20"
            ),
            ["zone"] = new(
                Header + "1,high,0.8,1,2024-07-05 21:20,2024-07-05\n",
                "horizon-days=30&time-zone=America/New_York",
                "decided 2024-07-06T01:20"
            ),
            ["marks for no date"] = new(
                Header + "1,low,0.3,0,2024-03-07,9999-12-31\n2,low,0.3,0,2024-03-07,1900-01-01\n",
                "horizon-days=30",
                "In 2 rows the outcome's date is a mark for none",
                "2 outcomes learned"
            ),
        };

    public static Dictionary<string, CohortFile> Backtests { get; } =
        new()
        {
            ["open loans"] = new(
                Snapshot,
                $"{Year}&by-date=true&as-of={Exported:O}",
                $"The {Whole.Count(IsYoung)} cases within the horizon"
            ),
            ["open loans, explained"] = new(
                Snapshot,
                $"{Year}&by-date=true&as-of={Exported:O}&event=1",
                $"The {Whole.Count(IsYoung)} cases within the horizon"
            ),
            ["closed cases"] = new(
                ClosedOnly,
                $"{Year}&by-date=true",
                $"their {Closed.Count(IsYoung)} rows are left out"
            ),
            ["lost"] = new(
                Registry.Csv(HalfLost.Take(600)),
                $"{Year}&event=1",
                $"{HalfLost.Take(600).Count(row => row.IsLost)} of 600 mature cases were lost|\"lost\": ?{HalfLost.Take(600).Count(row => row.IsLost)},"
            ),
            ["joined"] = new(Joined, "", "700 rows repeat the id", "100 rows with an outcome|\"rows\": ?100,"),
            ["panel"] = new(
                "id,h,b,y,month\nL1,high,0.9,0,1\nL1,high,0.8,0,2\nL2,low,0.4,0,1\nL2,low,0.4,1,2\n",
                "",
                "The rows of an id count as one subject",
                "'L2' has two outcomes",
                "from 2 subjects|\"subjects\": ?2"
            ),
            ["many rows"] = new(
                Registry.Csv(new Registry(MaxRows: 10).Sample(200, seed: 3)),
                "subject=patient",
                "from 200 subjects|\"subjects\": ?200"
            ),
            ["groups"] = new(
                "h,b,y,sex\n" + string.Concat(Enumerable.Repeat("low,0.3,0,F\nlow,0.6,1,f\nlow,0.5,1,\n", 40)),
                "groups=sex",
                @"\(missing\)",
                @"\b[Ff]\W+(cases\W+|small\W+)?80\b"
            ),
        };

    public IEnumerable<(string Name, string Value)> Given =>
        Options
            .Split('&', StringSplitOptions.RemoveEmptyEntries)
            .Select(option => (option.Split('=')[0], option.Split('=')[1]));

    public IEnumerable<string> Arguments => Given.SelectMany(option => new[] { $"--{option.Name}", option.Value });

    /// <summary>Those of its options that are a deployment's.</summary>
    public object Settings =>
        new
        {
            horizonDays = int.Parse(Option("horizon-days") ?? "0", provider: null),
            outcomeAtHorizon = Option("outcome-at-horizon") is null ? (int?)null : 0,
            utility = Option("utility") is null
                ? null
                : new
                {
                    truePositive = 0,
                    falsePositive = -3,
                    falseNegative = -7,
                    trueNegative = 0,
                },
        };

    private static IEnumerable<RegistryRow> Closed => Whole.Where(row => row.Decided.AddDays(row.Days) <= Exported);

    private static string ClosedOnly => Registry.Csv(Closed);

    private static string Joined =>
        string.Concat(
            Csv.History(100)
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .SelectMany((line, index) => Enumerable.Repeat($"{line}\n", index == 0 ? 1 : 8))
        );

    private static string OnlyEvents => WithDatesOf(row => row.Y, otherwise: "");

    /// <summary>A case without the event so far has the outcome 0, and no date.</summary>
    private static string Snapshot =>
        WithDatesOf(row => row.Y && row.Decided.AddDays(row.Days) <= Exported, otherwise: "0");

    /// <summary>What the deployment has, in a few words that the patterns can match.</summary>
    public static async Task<string> StateOfAsync(Api api)
    {
        var first = (await api.GetAsync($"{api.Path}/interactions?limit=1"))["items"]?.AsArray().FirstOrDefault();
        return first is null
            ? ""
            : $" decided {first["decidedAt"]} threshold {(await api.ThresholdsAsync()).Average():0.000}";
    }

    public void Check(string told)
    {
        Assert.All(Says, pattern =>
            Assert.True(System.Text.RegularExpressions.Regex.IsMatch(told, pattern), $"No {pattern} in {told}")
        );
        Assert.DoesNotMatch("Choose (threshold|monotone|pooled|adaptive)", told);
    }

    private static bool IsYoung(RegistryRow row) => row.Decided.AddDays(Registry.HorizonDays) > Exported;

    private static string WithDatesOf(Func<RegistryRow, bool> isKnown, string otherwise) =>
        Header
        + string.Concat(
            Whole.Select(
                (row, id) =>
                    $"{id},high,{row.B},{(isKnown(row) ? "1" : otherwise)},{row.Decided:O},{(isKnown(row) ? $"{row.Decided.AddDays(row.Days):O}" : "")}\n"
            )
        );

    private string Option(string name) => Given.FirstOrDefault(option => option.Name == name).Value;
}
