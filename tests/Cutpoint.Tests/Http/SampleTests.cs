using System.Text;

namespace Cutpoint.Tests.Http;

/// <summary>Which cases count, and at which costs.</summary>
public class SampleTests
{
    private static readonly DateOnly Today = DateOnly.FromDateTime(DateTime.UtcNow);

    [Fact]
    public async Task Cases_from_before_learnFrom_and_costs_that_are_not_approved_are_in_no_figure()
    {
        using var store = new Store(Engine.Sqlite);
        var key = await store.KeyAsync("admin");
        await using var service = await store.HostAsync();
        var api = await new Api(service, "ward", key).CreateAsync(new { requireApproval = true });

        // The old model was reversed, and the new one is perfect.
        var rows = Enumerable
            .Range(0, 300)
            .Select(row =>
                $"{row},low,{(row % 2 == 0 ? 0.1 : 0.4)},{(row % 2) ^ (row < 200 ? 1 : 0)},{(row < 200 ? 2023 : 2024)}-06-01\n"
            );
        (await api.UploadAsync("history", "id,h,b,y,decided_at\n" + string.Concat(rows))).Is(200);
        (await api.PutAsync(new { learnFrom = "2024-01-01", utility = new { falseNegative = -7 } })).Is(200);

        var report = (await api.GetAsync($"{api.Path}/report")).Is(200);
        var recent = (await api.GetAsync($"{api.Path}/pin/preview")).Is(200)["recent"];
        Assert.Equal(
            (300, 100, 1.0),
            ((int)report["interactions"], (int)report["sample"]["scored"], (double)report["auc"]["model"]["value"])
        );
        Assert.Equal((100, 1.0), ((int)recent["cases"], (double)recent["gain"]["mean"]));
        Assert.Contains(
            "of the 100 cases from 2024-01-01 on, of which 100 can be scored by now, at a break-even of 50%",
            (await api.GetAsync($"{api.Path}/report?format=html")).Text
        );
        Assert.Equal(300, (int)(await api.GetAsync($"{api.Path}/report?from=2020-01-01"))["sample"]["scored"]);
    }

    [Fact]
    public async Task A_report_for_a_period_opens_with_that_period()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite);
        (await api.UploadAsync("history", Csv.History(300))).Is(200);

        Assert.Contains(
            "On the cases that they were learned from",
            (await api.GetAsync($"{api.Path}/report?format=html")).Text
        );
        Assert.DoesNotContain(
            "On the cases that they were learned from",
            (await api.GetAsync($"{api.Path}/report?format=html&to=2020-01-01")).Text
        );
    }

    [Fact]
    public async Task Open_loans_that_are_flagged_as_good_are_not_learned_as_repaid()
    {
        var random = new Random(1);
        var file = new StringBuilder("id,h,b,y,decided_at,outcome_at\n");
        for (var row = 0; row < 6000; row++)
        {
            var (b, day) = (0.5 + (0.5 * random.NextDouble()), Today.AddDays(-200 - random.Next(600)));
            var end = day.AddDays(random.Next(1, 365));
            var outcome = random.NextDouble() > b && end < Today.AddDays(-200) ? $"0,{day:O},{end:O}" : $"1,{day:O},";
            file.Append(FormattableString.Invariant($"{row},high,{b:0.000},{outcome}\n"));
        }

        var api = await Services.DeploymentAsync(
            Engine.Sqlite,
            new { horizonDays = 365, utility = new { falsePositive = -7 } }
        );
        var result = (await api.UploadAsync("history", file.ToString())).Is(200);

        Assert.Contains("taken as still open", (string)result["notes"][0]);
        Assert.InRange((await api.ThresholdsAsync())[2], 0.77, 0.83);
    }

    [Fact]
    public async Task A_registrys_next_export_is_not_read_without_the_form_and_the_groups_of_the_first()
    {
        static string Export(string lastSeen, int first = 0) =>
            "id,h,b,y,decided_at,outcome_at,site\n"
            + string.Concat(
                Enumerable.Range(first, 40).Select(row => $"{row},low,0.3,0,2024-01-01,{lastSeen},north\n")
            );
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { horizonDays = 365 });
        (await api.UploadAsync("history?event=1&groups=site", Export("2024-03-01"))).Is(200);

        foreach (var route in new[] { "outcomes", "history" })
        {
            Assert.Contains(
                "event=1",
                (string)(await api.UploadAsync(route, Export("2024-06-01"))).IsProblem(409, "coding_differs")["detail"]
            );
            var preview = (await api.UploadAsync($"{route}?event=1&dry-run=true", Export("2024-06-01"))).Is(200);
            Assert.Contains(
                "The last contact moves for 40 stored cases.",
                preview["notes"].AsArray().Select(note => (string)note)
            );
        }

        Assert.Equal(
            ["coding_differs"],
            Csv.CodesOf(await api.UploadAsync("history?event=1", Export("2024-06-01", first: 40)))
        );
        Assert.Equal(0, await api.OutcomesAsync());
    }

    [Fact]
    public async Task A_backtest_of_an_export_assumes_no_outcome_for_a_loan_that_was_declined()
    {
        var clock = new Microsoft.Extensions.Time.Testing.FakeTimeProvider(
            new DateTimeOffset(2026, 1, 5, 0, 0, 0, TimeSpan.Zero)
        );
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync(clock);
        var api = await new Api(service, "loans").CreateAsync(
            new
            {
                feedback = "selective",
                explorationRate = 0,
                horizonDays = 30,
                outcomeAtHorizon = 1,
            }
        );
        await api.DecideAsync("declined", "low", 0.01);
        await api.DecideAsync("granted", "high", 0.99);
        var export = (await api.GetAsync($"{api.Path}/interactions?format=csv")).Text;

        const string Options = "by-date=true&feedback=selective&horizon-days=30&outcome-at-horizon=1&as-of=2026-06-01";
        var id = (await api.SendAsync("POST", $"/backtests?{Options}", new StringContent(export))).Is(202)["id"];

        var report = (await api.FinishedBacktestAsync($"/backtests/{id}"))["report"];
        Assert.Equal((1, 1), ((int)report["rows"], (int)report["pending"]));
    }

    [Fact]
    public async Task A_large_deployments_overview_shows_no_figure_of_the_settings_before()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite);
        (await api.UploadAsync("history", Csv.History(51_000))).Is(200);
        async Task<string> OverviewAsync() => (await api.GetAsync($"/console{api.Path}")).Is(200).Text;
        await Eventually.TrueAsync(
            async () => (await OverviewAsync()).Contains("at a break-even of 50%"),
            "it is counted"
        );

        (await api.PutAsync(new { utility = new { falsePositive = -7 } })).Is(200);

        Assert.DoesNotContain("at a break-even of 50%", await OverviewAsync());
        await Eventually.TrueAsync(
            async () => (await OverviewAsync()).Contains("at a break-even of 80%"),
            "it is counted again"
        );
    }
}
