using System.Text.RegularExpressions;

namespace Cutpoint.Tests.Pages;

/// <summary>Each file gets the same backtest from the command, over HTTP and in the console.</summary>
public class SuspectFileTests
{
    [Fact]
    public async Task From_the_command()
    {
        using var store = new Store(Engine.Sqlite);
        foreach (var file in SuspectFile.All.Values)
        {
            var options = file.Given.SelectMany(option => new[] { $"--{option.Name}", option.Value });

            var run = await store.RunAsync(["replay", store.Write("cases.csv", file.Text), "--runs", "1", .. options]);

            file.Check(run.Output + run.Error);
        }
    }

    [Fact]
    public async Task Over_http()
    {
        using var store = new Store(Engine.Postgres);
        await using var service = await store.HostAsync();
        var api = new Api(service);
        foreach (var file in SuspectFile.All.Values)
        {
            var started = await api.SendAsync(
                "POST",
                $"/backtests?runs=1&{file.Options}",
                new StringContent(file.Text)
            );
            var path = started.Is(202).Message.Headers.Location.ToString();

            file.Check(Regex.Unescape((await api.FinishedBacktestAsync(path)).Text));
            (await api.SendAsync("DELETE", path)).Is(204);
        }
    }

    [Fact]
    public async Task In_the_console_where_a_doubt_stands_above_the_verdict()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service);
        foreach (var (name, file) in SuspectFile.All)
        {
            await RunAsync(tab, store, file);

            file.Check(await tab.Page.InnerTextAsync("main"));
            if (name == "useless")
                Assert.StartsWith("Warning.", await tab.Page.Locator(".warning, .verdict").First.InnerTextAsync());
            await new Api(service).SendAsync("DELETE", Regex.Match(tab.Page.Url, "/backtests/[^/]+").Value);
        }
    }

    [Fact]
    public async Task The_console_names_its_own_fields_for_a_call_and_they_mend_the_reading()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service);
        var text = new Study(2).HInACall();

        await RunAsync(tab, store, new SuspectFile(text, ""));
        await tab.SeesAsync("the fields under “The person gives the confidence in a call”");
        await RunAsync(tab, store, new SuspectFile(text, "h-call=malignant"));

        await tab.SeesAsync("The AUC of the model is 0.");
        Assert.DoesNotContain("hardly ever under a half", await tab.Page.InnerTextAsync("main"));
    }

    [Theory]
    [InlineData(0.01, "0,-1,-60,0")]
    [InlineData(0.98, "1,-33,0,0")]
    public async Task The_console_fits_levels_by_itself_and_its_deployment_takes_the_request_that_it_shows(
        double baseRate,
        string utility
    )
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service);
        var text = SuspectFile.Of(RareWorlds.At(baseRate).Sample(5000, seed: 3));

        await RunAsync(tab, store, new SuspectFile(text, $"utility={utility}"), keepsDefaultLevels: false);
        await tab.SeesAsync("The AUC of the model is 0.");
        await tab.SeesAsync("Its calibration slope is");
        await tab.AuditAsync($"rare-backtest-{baseRate}");
        await tab.Field("Name").FillAsync("rare");
        await tab.Button("Start the deployment").ClickAsync();
        await tab.SeesAsync("What a front end sends");
        await tab.AuditAsync($"rare-overview-{baseRate}");

        var api = new Api(service, "rare");
        Assert.Equal(14, (await api.GetAsync(api.Path))["levels"].AsArray().Count);
        Assert.Empty(await api.WarningsAsync());
        foreach (
            var (route, body) in new[] { "/decide", "/feedback" }.Zip(
                await tab.Page.Locator("pre").AllInnerTextsAsync()
            )
        )
        {
            (await api.SendAsync("POST", route, body)).Is(200);
        }
        Assert.Equal(5001, await api.OutcomesAsync());
    }

    private static async Task RunAsync(Tab tab, Store store, SuspectFile file, bool keepsDefaultLevels = true)
    {
        await tab.Page.GotoAsync("/console/backtests");
        await tab.Field("A file of past cases").SetInputFilesAsync(store.Write("cases.csv", file.Text));
        await tab.Button("Upload").ClickAsync();
        await tab.Field("Shuffles").FillAsync("1");
        if (keepsDefaultLevels)
            await tab.ChooseAsync("If you list none", "0");
        foreach (var (option, value) in file.Given)
            await ChooseAsync(tab, option, value);
        await tab.Button("Run the backtest").ClickAsync();
        await tab.Page.Locator(".verdict, .error").WaitForAsync();
    }

    private static async Task ChooseAsync(Tab tab, string option, string value)
    {
        switch (option)
        {
            case "utility":
                foreach (
                    var (field, worth) in "truePositive,falsePositive,falseNegative,trueNegative"
                        .Split(',')
                        .Zip(value.Split(','))
                )
                {
                    await tab.Page.FillAsync($"[name={field}]", worth);
                }
                break;
            case "h-call":
                await tab.Page.SelectOptionAsync("#hCall", "call");
                await tab.Page.FillAsync("#hCallValue", value);
                break;
            case "points":
                await tab.ChooseAsync("The model's scale", "points");
                await tab.Field("The scorecard").FillAsync(value);
                break;
            default:
                await (
                    option switch
                    {
                        "fit-levels" => tab.ChooseAsync("If you list none", "1"),
                        "levels" => tab.Field("Levels of the person's confidence").FillAsync(value),
                        "feedback" => tab.Page.CheckAsync("[value=selective]"),
                        _ => (Task)tab.Page.SelectOptionAsync($"#{option}", value),
                    }
                );
                break;
        }
    }
}
