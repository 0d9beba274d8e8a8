using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;

namespace Cutpoint.Tests.Http;

public class DossierTests
{
    private static readonly string History = WithSites(
        Csv.Dated(Books.Simulated(new DateOnly(2024, 1, 1), days: 150, perDay: 10, horizonDays: 20))
    );

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task An_approved_rule_keeps_what_it_was_approved_on_after_the_upload_is_gone(Engine engine)
    {
        using var store = new Store(engine);
        var keys = new Dictionary<string, string>();
        foreach (var (label, role) in new[] { ("lead", "admin"), ("reviewer", "admin"), ("auditor", "reader") })
            keys[label] = await store.KeyByCommandAsync(role, "--label", label);
        await using var service = await store.HostAsync();
        var (lead, reviewer, auditor) = (
            new Api(service, "ward", keys["lead"]),
            new Api(service, "ward", keys["reviewer"]),
            new Api(service, "ward", keys["auditor"])
        );

        var (path, backtest) = await BacktestAsync(lead);
        var start = new
        {
            name = "ward",
            requireApproval = true,
            model = "Risk <b>v3</b>",
            intendedUse = "Adults on the ward",
            owner = "The quality board",
        };
        (await lead.SendAsync("POST", $"{path}/deployment", start)).Is(200);
        (await lead.SendAsync("POST", $"{path}/deployment", start)).Is(200);
        (await lead.SendAsync("DELETE", path)).Is(204);

        Assert.True(
            JsonNode.DeepEquals(backtest, (await auditor.GetAsync($"{auditor.Path}/backtest")).Is(200)["report"])
        );
        Assert.Contains("Nobody has approved it", await PageAsync(auditor));

        var proposal = (
            await lead.SendAsync("PUT", $"{lead.Path}/proposal", new { version = 1, reason = "It held out of time" })
        )["proposal"]["id"];
        var proposed = (await auditor.GetAsync($"{auditor.Path}/report"))["proposedRule"];
        (await reviewer.SendAsync("POST", $"{lead.Path}/proposal/approval", new { proposal })).Is(200);
        (await lead.PutAsync(new { model = "Risk v4" })).Is(200);

        var page = await PageAsync(auditor);
        string[] expected =
        [
            "proposed by lead (key:",
            "approved by reviewer (key:",
            "It held out of time",
            "past.csv",
            Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(History))),
            "Risk v4 (the pinned version has “Risk <b>v3</b>”)",
            "Adults on the ward",
            "The quality board",
            "1,500 cases with an outcome, decided from 2024-01-01",
            "What is monitored",
            "site: north",
        ];
        Assert.All(expected, part => Assert.Contains(part, page));
        Assert.DoesNotMatch("not known<|Bad rate|False alarms|MAE", page);
        Assert.DoesNotContain("<b>v3", (await auditor.GetAsync($"{auditor.Path}/report?format=html")).Text);
        Assert.True(
            JsonNode.DeepEquals(
                proposed,
                (await auditor.GetAsync($"{auditor.Path}/report?from=2030-01-01"))["fixedRule"]
            )
        );
    }

    [Fact]
    public async Task The_fixed_rule_has_the_counts_of_its_thresholds_and_agrees_with_its_backtest()
    {
        var api = new Api(await Services.ServiceAsync(Engine.Postgres), $"d{Guid.NewGuid():N}");
        var (path, backtest) = await BacktestAsync(api);
        (
            await api.SendAsync(
                "POST",
                $"{path}/deployment",
                new { name = api.Name, learner = backtest["verdict"]["recommended"] }
            )
        ).Is(200);
        await api.SendAsync("DELETE", path);

        var rule = (await api.GetAsync($"{api.Path}/report"))["fixedRule"];

        var thresholds = (await api.PolicyAsync())["levels"]
            .AsArray()
            .ToDictionary(level => (string)level["level"], level => (double)level["threshold"]);
        var missed = (await api.InteractionsAsync()).FindAll(each =>
            (int)each["y"] == 1 && (double)each["b"] <= thresholds[(string)each["level"]]
        );
        var north = rule["groups"].AsArray().Single(group => (string)group["value"] == "north");
        Assert.Equal(missed.Count, (double)rule["inSample"]["standings"][0]["confusion"]["falseNegative"]);
        Assert.Equal(
            missed.Count(each => (string)each["groups"]["site"] == "north"),
            (double)north["confusion"]["falseNegative"]
        );
        Assert.InRange((int)rule["outOfTime"]["cases"], 490, 510);
        Assert.Equal(backtest["fixedRule"]["outOfTime"].ToJsonString(), rule["outOfTime"].ToJsonString());
    }

    [Theory]
    [InlineData(""" "h": 0.5 """, """ "h": 0.5 """)]
    [InlineData(""" "h": 0.5, "subject": "one" """, """ "h": 0.5 """)]
    [InlineData(""" "h": null """, """ "h": 0.5 """)]
    [InlineData(""" "groups": {"site": "a"} """, """ "stakes": {"gain": 1, "loss": 2} """)]
    public async Task A_pinned_rule_is_judged_on_its_own_cases_whatever_becomes_of_later_ones(string early, string late)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { hOptional = true });
        Task<Reply> DecideAsync(string id, double b, string more) =>
            api.SendAsync(
                "POST",
                "/decide",
                $$"""{"deployment": "{{api.Name}}", "id": "{{id}}", "b": {{b}}, {{more}}}"""
            );
        for (var row = 0; row < 20; row++)
        {
            (await DecideAsync($"early-{row}", b: row / 20.0, early)).Is(200);
            (await api.FeedbackAsync($"early-{row}", y: row % 3 == 0 ? 0 : 1)).Is(200);
        }

        (await api.SendAsync("PUT", $"{api.Path}/pin", new { version = 20 })).Is(200);
        async Task<JsonNode> RuleAsync() => (await api.GetAsync($"{api.Path}/report")).Is(200)["fixedRule"];
        var before = await RuleAsync();

        (await DecideAsync("late", b: 0.9, late)).Is(200);
        var whilePending = await RuleAsync();
        (await api.FeedbackAsync("late", y: 0)).Is(200);

        Assert.Equal(20, (int)before["inSample"]["cases"]);
        Assert.Equal(before.ToJsonString(), whilePending.ToJsonString());
        Assert.Equal(before.ToJsonString(), (await RuleAsync()).ToJsonString());
    }

    [Fact]
    public async Task The_kept_backtest_moves_with_a_transfer_and_goes_with_its_deployment()
    {
        using var from = new Store(Engine.Sqlite);
        using var to = new Store(Engine.Postgres);
        await using (var first = await from.HostAsync())
        {
            var (path, _) = await BacktestAsync(new Api(first));
            (await new Api(first).SendAsync("POST", $"{path}/deployment", new { name = "ward" })).Is(200);
        }

        (await to.RunAsync("transfer", "--from", from.Folder)).Succeeded();
        await using var service = await to.HostAsync();
        var api = new Api(service, "ward");

        Assert.Contains("past.csv", (await api.GetAsync($"{api.Path}/backtest?format=html")).Is(200).Text);
        (await api.GetAsync("/deployments/default/backtest")).IsProblem(404, "unknown_backtest");
        (await api.SendAsync("DELETE", $"{api.Path}?force=true")).Is(204);
        Assert.Equal(0L, to.Sql("SELECT count(*) FROM kept_backtests"));
    }

    private static string WithSites(string csv) =>
        string.Join(
            '\n',
            csv.Trim()
                .Split('\n')
                .Select((line, row) => $"{line.Trim()},{(row == 0 ? "site" : row % 3 == 0 ? "north" : "south")}")
        );

    private static async Task<string> PageAsync(Api api) =>
        WebUtility.HtmlDecode((await api.GetAsync($"{api.Path}/report?format=html")).Is(200).Text);

    private static async Task<(string Path, JsonNode Report)> BacktestAsync(Api api)
    {
        const string Route = "/backtests?by-date=true&horizon-days=20&groups=site&file-name=past.csv";
        var path = $"/backtests/{(await api.SendAsync("POST", Route, new StringContent(History))).Is(202)["id"]}";
        return (path, (await api.FinishedBacktestAsync(path))["report"]);
    }
}
