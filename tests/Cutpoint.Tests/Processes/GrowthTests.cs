namespace Cutpoint.Tests.Processes;

public class GrowthTests
{
    private const int Limit = 100_000;

    [Fact]
    public async Task The_overview_of_a_large_deployment_says_as_of_when_and_its_report_stays_exact()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = new Api(service);
        async Task<string> OverviewAsync() => (await api.GetAsync("/console/deployments/default")).Is(200).Text;

        Assert.DoesNotContain("are as of", await OverviewAsync());
        (await api.UploadAsync("history", Csv.History(51_000))).Is(200);

        Assert.Matches("(?s)are being counted.*if the model says", await OverviewAsync());
        await Eventually.TrueAsync(async () => (await OverviewAsync()).Contains("are as of"), "the figures have come");
        (await api.DecideAsync("new", "low", 0.5)).Is(200);
        Assert.Contains("51,000", await OverviewAsync());
        Assert.Contains("As of", (await api.GetAsync("/")).Text);
        Assert.Equal(51_001, (int)(await api.GetAsync($"{api.Path}/report"))["interactions"]);
    }

    [Fact]
    public async Task The_list_of_deployments_does_not_wait_for_several_that_are_large_together()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = new Api(service);
        async Task<string> ListAsync() => (await api.GetAsync("/")).Is(200).Text;
        (await api.UploadAsync("history", Csv.History(13_000))).Is(200);
        Assert.Contains("13,000", await ListAsync());

        foreach (var name in new[] { "second", "third", "fourth" })
            await (api with { Name = name }).CreateAsync();

        Assert.Contains("Still counting", await ListAsync());
        await Eventually.TrueAsync(async () => (await ListAsync()).Contains("As of"), "the figures have come");
        Assert.Contains("13,000", await ListAsync());
        Assert.DoesNotContain("are as of", (await api.GetAsync("/console/deployments/default")).Is(200).Text);
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task A_preview_finds_the_newest_cases_behind_files_of_older_ones(Engine engine)
    {
        var api = await Services.DeploymentAsync(engine);
        static string Rows(string name, int count, string rest) =>
            string.Concat(Enumerable.Range(0, count).Select(row => $"{name}{row},low,{rest}\n"));

        (await api.UploadAsync("history", "id,h,b,y\n" + Rows("undated", 2500, "0.4,1"))).Is(200);
        (
            await api.UploadAsync(
                "history?new-cases=true",
                "id,h,b,y,decided_at\n" + Rows("old", 1500, "0.1,0,2020-01-01")
            )
        ).Is(200);
        (
            await api.UploadAsync(
                "history?new-cases=true",
                "id,h,b,y,decided_at\n" + Rows("older", 2500, "0.2,0,2019-01-01")
            )
        ).Is(200);

        var recent = (await api.GetAsync($"{api.Path}/pin/preview?version=0")).Is(200)["recent"];
        Assert.Equal((2000, 2000), ((int)recent["cases"], (int)recent["toDecision0"]["ones"]));
    }

    [Fact]
    public async Task A_backtest_that_would_not_fit_is_refused_at_once_and_the_largest_that_is_taken_fits()
    {
        using var store = new Store(Engine.Sqlite);
        store.Settings["DOTNET_GCHeapHardLimit"] = $"{120 << 20:x}";
        await using var service = await store.ServeAsync();
        var api = new Api(service);
        Task<Reply> SendAsync(int rows)
        {
            var random = new Random(1);
            var lines =
                from row in Enumerable.Range(0, rows)
                let day = new DateOnly(2024, 1, 1).AddDays(random.Next(200))
                let b = random.NextDouble()
                select $"case-{row},p{row},{random.NextDouble():0.000},{b:0.000000},{(random.NextDouble() < b ? 1 : 0)},{day:O},{day.AddDays(random.Next(30)):O},s{row % 50},{1 + (row % 997)},{1 + (row % 991)}\n";
            var file = new StringContent(
                "id,patient,h,b,y,decided_at,outcome_at,site,gain,loss\n" + string.Concat(lines)
            );
            return api.SendAsync(
                "POST",
                "/backtests?by-date=true&horizon-days=30&groups=site&subject=patient&gain=gain&loss=loss",
                file
            );
        }

        var refusal = (await SendAsync(Limit + 1)).IsProblem(413, "too_large", "file");
        var taken = (await SendAsync(Limit)).Is(202);

        Assert.Contains($"up to {Limit:N0} rows, with its 120 MiB of heap", (string)refusal["accepted"]);
        Assert.Equal("done", (string)(await api.FinishedBacktestAsync($"/backtests/{taken["id"]}"))["state"]);
    }
}
