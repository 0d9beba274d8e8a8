using System.Text.Json.Nodes;

namespace Cutpoint.Tests.Http;

public sealed class SqliteEvidenceTests() : EvidenceTests(Engine.Sqlite);

public sealed class PostgresEvidenceTests() : EvidenceTests(Engine.Postgres);

/// <summary>What the live report claims, and what it is made from.</summary>
public abstract class EvidenceTests(Engine engine)
{
    [Fact]
    public async Task A_rule_that_refuses_good_loans_is_not_shown_as_level_with_the_model()
    {
        var api = await Services.DeploymentAsync(
            engine,
            new
            {
                feedback = "selective",
                explorationRate = 0,
                utility = new { falsePositive = -17 },
            }
        );
        (await api.SendAsync("PUT", $"{api.Path}/pin", new { version = 0 })).Is(200);
        (await api.PutAsync(new { utility = new { falsePositive = -1 } })).Is(200);
        for (var index = 0; index < 20; index++)
        {
            await api.TeachAsync($"granted-{index}", "high", 0.95, 1);
            await api.DecideAsync($"refused-{index}", "high", 0.8);
        }

        var report = await ReportAsync(api);

        Assert.Equal(
            """{"cases":40,"mean":null,"low":-1,"high":1,"differing":20,"estimated":0,"unknown":20}""",
            report["evidence"]["standings"][0]["againstModel"].ToJsonString()
        );
        Assert.Equal(
            (null, null, 0),
            (
                report["performance"]["againstModel"],
                report["evidence"]["standings"][0]["rates"]["sensitivity"],
                report["performance"]["leadOverModel"].AsArray().Count
            )
        );
        Assert.Contains(
            "Which is better cannot be known",
            (await api.GetAsync($"{api.Path}/report?format=html")).Is(200).Text
        );
    }

    [Fact]
    public async Task Young_cases_are_in_no_comparison_but_their_own()
    {
        var api = await Services.DeploymentAsync(engine, new { horizonDays = 30 });
        await api.TeachAsync("early", "high", 0.9, 0);

        var evidence = (await ReportAsync(api))["evidence"];

        Assert.Equal(
            (0, 1, null),
            (
                evidence["standings"].AsArray().Count,
                (int)evidence["youngAgainstModel"]["cases"],
                evidence["decisionCurve"]
            )
        );
    }

    [Fact]
    public async Task Less_exploring_reaches_a_pinned_rule_at_once_and_more_does_not()
    {
        using var store = new Store(engine);
        await using var service = await store.HostAsync();
        var api = await new Api(service, "loans").CreateAsync(new { feedback = "selective", explorationRate = 0.5 });
        (await api.SendAsync("PUT", $"{api.Path}/pin", new { version = 0, reason = "Agreed" })).Is(200);
        async Task<double> ChanceAsync(string id, object settings)
        {
            (await api.PutAsync(settings)).Is(200);
            return (double)(await api.DecideAsync(id, "low", 0.3)).Is(200)["probability"];
        }

        var pinned = await ChanceAsync("as pinned", "{}");
        Assert.InRange(pinned, 0.01, 0.5);
        Assert.Equal(0, await ChanceAsync("off", new { explorationRate = 0 }));
        Assert.Equal("no_exploration", (string)(await api.PolicyAsync())["warnings"][0]["code"]);
        Assert.Equal(pinned / 2, await ChanceAsync("halved", new { explorationRate = 0.25 }), 5);
        Assert.Equal(
            (0.25, "Agreed"),
            (
                (double)(await api.PolicyAsync())["pinned"]["explorationRate"],
                (string)(await api.PolicyAsync())["pinned"]["reason"]
            )
        );
        Assert.Equal(pinned, await ChanceAsync("raised", new { explorationRate = 1 }));
        Assert.Equal(0, await ChanceAsync("floored", new { exploreAbove = 0.3 }));
        Assert.Contains("5 decisions recomputed", await store.VerifyAsync());
    }

    [Fact]
    public async Task What_the_person_did_is_recorded_without_an_outcome_and_compared_once_there_is_one()
    {
        using var store = new Store(engine);
        await using var service = await store.HostAsync();
        var api = new Api(service);
        Task<Reply> ActAsync(string id, int action, string reason = null) =>
            api.SendAsync("PUT", $"{api.Path}/interactions/{id}/action", new { action, reason });
        foreach (var (id, action) in new[] { ("a", 0), ("b", 0), ("c", 0), ("d", 1) })
        {
            await api.DecideAsync(id, "high", 0.9);
            (await ActAsync(id, action, "<b>Frail</b>")).Is(200);
        }

        Assert.True((bool)(await ActAsync("a", 0, "<b>Frail</b>"))["duplicate"]);
        Assert.False((bool)(await ActAsync("a", 0, "Too frail"))["duplicate"]);
        (await ActAsync("absent", 0)).IsProblem(404, "unknown_id");
        var pending = await api.CaseAsync("a");
        Assert.Equal(
            (true, 0, "action", "Too frail"),
            (
                (bool)pending["pending"],
                (int)pending["action"],
                (string)pending["history"][1]["kind"],
                (string)pending["history"][1]["reason"]
            )
        );

        (await api.FeedbackAsync("a", 0)).Is(200);
        Assert.Equal((1, 1, 0, 0, 0), (await api.UploadAsync("history", "id,h,b,y\nb,high,0.9,1\n")).Tally());
        var overruling = (await ReportAsync(api))["evidence"]["overruling"];
        Assert.Equal(
            (0.75, 3, 1, 1, 1),
            (
                (double)overruling["rate"]["mean"],
                (int)overruling["declinedAgainst"],
                (int)overruling["personRight"],
                (int)overruling["adviceRight"],
                (int)overruling["notKnown"]
            )
        );

        (await api.SendAsync("DELETE", $"{api.Path}/interactions/a/outcome")).Is(200);
        (await ActAsync("a", 1)).Is(200);
        Assert.Equal((1, 0, 0, 1, 0), (await api.UploadAsync("history", "id,h,b,y\na,high,0.9,0\n")).Tally());
        await store.VerifyAsync();
    }

    [Fact]
    public async Task Groups_never_affect_a_decision_and_stay_out_of_logs_and_metrics()
    {
        var service = await Services.ServiceAsync(engine);
        var (with, without) = (
            await Services.DeploymentAsync(engine, new { learner = "adaptive" }),
            await Services.DeploymentAsync(engine, new { learner = "adaptive" })
        );
        var random = new Random(0);
        for (var index = 0; index < 60; index++)
        {
            // The group tells the outcome, so any use of it would show.
            var (id, b, y) = ($"{index}", Math.Round(random.NextDouble(), 2), random.Next(2));
            var grouped = await DecideAsync(with, id, b, new { site = y == 1 ? "Zanzibar" : "=Yukon" });
            var plain = await without.DecideAsync(id, "low", b);
            Assert.Equal(plain.Text.Replace(without.Name, ""), grouped.Is(200).Text.Replace(with.Name, ""));
            await Task.WhenAll(with.FeedbackAsync(id, y), without.FeedbackAsync(id, y));
        }

        var groups = (await ReportAsync(with))["evidence"]["groups"].AsArray();
        Assert.Equal(
            [("=Yukon", 0), ("Zanzibar", 1)],
            groups.Select(group => ((string)group["value"], (int)group["calibration"]["rate"]["mean"])).Order()
        );
        Assert.DoesNotContain(
            "Zanzibar",
            (await with.GetAsync("/metrics")).Text + (await with.GetAsync($"{with.Path}/log")).Text + service.Log
        );

        var export = (await with.GetAsync($"{with.Path}/interactions?format=csv")).Text;
        var copy = await Services.DeploymentAsync(engine);
        (await copy.UploadAsync("history", export)).Is(200);
        Assert.Contains(",'=Yukon", export);
        Assert.Equal(
            (await with.CaseAsync("7"))["groups"].ToJsonString(),
            (await copy.CaseAsync("7"))["groups"].ToJsonString()
        );
    }

    [Fact]
    public async Task Past_the_limits_on_groups_there_is_a_clear_error_until_the_import_is_undone()
    {
        var api = await Services.DeploymentAsync(engine);
        static string Ages(int count) =>
            "id,h,b,y,age\n" + string.Concat(Enumerable.Range(0, count).Select(age => $"{age},low,0.5,1,{age}\n"));

        (await api.UploadAsync("history?groups=age&skip-invalid=true", Ages(1001))).IsProblem(
            400,
            "too_many_groups",
            "groups"
        );
        (await api.UploadAsync("history?groups=sex", Ages(3))).IsProblem(400, "missing_column", "groups");
        (await api.UploadAsync("history?groups=age", Ages(1000))).Is(200);
        (await DecideAsync(api, "known", 0.5, new { age = 999 })).Is(200);
        (await DecideAsync(api, "new", 0.5, new { age = "1000" })).IsProblem(400, "too_many_groups", "groups");
        (await DecideAsync(api, "nine", 0.5, "abcdefgh".ToDictionary(name => $"{name}", _ => "x"))).IsProblem(
            400,
            "too_many_groups",
            "groups"
        );
        (await DecideAsync(api, "long", 0.5, new { site = new string('x', 65) })).IsProblem(
            400,
            "invalid_value",
            "groups"
        );

        (await api.SendAsync("DELETE", $"{api.Path}/imports/1")).Is(200);
        (await DecideAsync(api, "new", 0.5, new { age = "1000" })).Is(200);
        Assert.Equal("0.5: 0.5:", await api.StoredAsync());
    }

    [Fact]
    public async Task The_validation_report_stands_alone_in_the_teams_words()
    {
        using var store = new Store(engine);
        await using var service = await store.HostAsync();
        var api = await new Api(service, "loans").CreateAsync(
            new
            {
                words = new
                {
                    decision1 = "<i>Grant</i>",
                    outcome1 = "Repaid",
                    unit = "EUR",
                },
            }
        );
        for (var index = 0; index < 12; index++)
            await api.TeachAsync($"{index}", "low", 0.6, index % 4 == 0 ? 1 : 0);
        var file = Path.Combine(store.Folder, "report.html");

        (await store.RunAsync("report", "--deployment", "loans", "--from", "2020-01-01", "--html", file)).Succeeded();
        var served = (await api.GetAsync($"{api.Path}/report?format=html&from=2020-01-01")).Is(200);

        foreach (
            var page in new[] { served.Text, await File.ReadAllTextAsync(file, TestContext.Current.CancellationToken) }
        )
        {
            Assert.All(
                [
                    "&lt;i&gt;Grant",
                    "Repaid",
                    "EUR per 1,000",
                    "from 2020-01-01",
                    "by Cutpoint 1.",
                    "Decision curve",
                    "Limits",
                ],
                part => Assert.Contains(part, page)
            );
            Assert.All(["<i>", "<script", " src=", " href="], part => Assert.DoesNotContain(part, page));
        }

        Assert.Equal(
            "default-src 'none'; style-src 'unsafe-inline'",
            served.Message.Headers.GetValues("Content-Security-Policy").Single()
        );
    }

    private static Task<Reply> DecideAsync(Api api, string id, double b, object groups) =>
        api.SendAsync(
            "POST",
            "/decide",
            new
            {
                deployment = api.Name,
                id,
                h = "low",
                b,
                groups,
            }
        );

    private static async Task<JsonNode> ReportAsync(Api api) => (await api.GetAsync($"{api.Path}/report")).Is(200).Json;
}
