using System.Net;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;

namespace Cutpoint.Tests.Http;

/// <summary>The arms of a trial, and what is reported of them.</summary>
public class TrialTests
{
    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task A_subject_keeps_its_arm_and_a_case_keeps_it_whatever_is_sent_or_set_later(Engine engine)
    {
        using var store = new Store(engine);
        await using (var service = await store.HostAsync())
        {
            var api = await new Api(service, "ward").CreateAsync(new { showShare = 0.3 });
            Task<bool[]> ArmsAsync(string ids, string subjects) =>
                Task.WhenAll(
                    Enumerable
                        .Range(0, 200)
                        .Select(async number =>
                            (bool)(await DecideAsync(api, $"{ids}{number}", $"{subjects}{number}"))["shown"]
                        )
                );

            var first = await ArmsAsync("a", "p");

            Assert.InRange(first.Count(isShown => isShown), 30, 95);
            Assert.Equal(first, await ArmsAsync("b", "p"));
            Assert.Equal(first, await ArmsAsync("a", "other"));
            Assert.NotEqual(first, await ArmsAsync("c", "other"));
            (await api.PutAsync(new { showShare = 1 })).Is(200);
            Assert.Equal(first, await ArmsAsync("a", "p"));
            Assert.All(await ArmsAsync("d", "p"), Assert.True);
            Assert.Equal(first[7], (bool)(await api.CaseAsync("a7"))["shown"]);
            (await api.PutAsync(new { showShare = 50 })).IsProblem(400, "invalid_value", "showShare");
        }
        await store.VerifyAsync();
    }

    [Fact]
    public async Task Each_change_of_the_share_starts_a_stretch_once_it_is_pinned()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite);
        async Task<JsonNode> TrialAfterAsync(double showShare, int cases)
        {
            (await api.PutAsync(new { showShare, description = $"{cases} cases" })).Is(200);
            for (var number = 0; number < cases; number++)
                await DecideAsync(api, $"{Guid.NewGuid()}");
            return (await api.GetAsync($"{api.Path}/report")).Is(200)["trial"];
        }
        static (double, int) Of(JsonNode trial) =>
            ((double)trial["showShare"], (int)trial["shown"]["cases"] + (int)trial["withheld"]["cases"]);

        Assert.Null(await TrialAfterAsync(showShare: 0, cases: 1));
        await TrialAfterAsync(0.5, cases: 2);
        await TrialAfterAsync(0.5, cases: 3);
        await TrialAfterAsync(0.8, cases: 4);
        await TrialAfterAsync(0.5, cases: 6);
        (
            await api.SendAsync(
                "PUT",
                $"{api.Path}/pin",
                new { version = (long)(await api.PolicyAsync())["policyVersion"] }
            )
        ).Is(200);
        var trial = await TrialAfterAsync(1, cases: 7);

        Assert.Equal((0.5, 13), Of(trial));
        Assert.Equal([(0.8, 4), (0.5, 5)], trial["earlier"].AsArray().Select(Of));
        Assert.Null(trial["difference"]);
        Assert.Equal(0.5, (double)(await api.PolicyAsync())["pinned"]["showShare"]);
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task A_lender_neither_explores_a_withheld_case_nor_takes_it_as_granted(Engine engine)
    {
        using var store = new Store(engine);
        var clock = new FakeTimeProvider(new DateTimeOffset(2026, 3, 1, 12, 0, 0, TimeSpan.Zero));
        await using (var service = await store.HostAsync(clock))
        {
            var settings = new
            {
                feedback = "selective",
                explorationRate = 1,
                horizonDays = 2,
                outcomeAtHorizon = 1,
                showShare = 0,
            };
            var api = await new Api(service, "loans").CreateAsync(settings);
            var below = await DecideAsync(api, "below", b: 0.49);
            await DecideAsync(api, "unknown", b: 0.9);
            await DecideAsync(api, "granted", b: 0.9);
            await DecideAsync(api, "defaulted", b: 0.9);
            (await api.SendAsync("PUT", $"{api.Path}/interactions/granted/action", new { action = 1 })).Is(200);
            (await api.FeedbackAsync("defaulted", y: 0)).IsProblem(409, "outcome_not_observable");
            (await api.FeedbackAsync("defaulted", y: 0, action: 1)).Is(200);

            clock.Advance(TimeSpan.FromDays(4));

            Assert.Equal((0, 0.0, false), ((int)below["decision"], (double)below["probability"], (bool)below["shown"]));
            Assert.Equal(2, await api.OutcomesAsync());
            Assert.Equal(
                ["below", "unknown"],
                (await api.InteractionsAsync("pending=true")).Select(each => (string)each["id"]).Order()
            );
            var evidence = (await api.GetAsync($"{api.Path}/report"))["evidence"];
            Assert.Equal(
                (null, null, 2),
                (evidence["overruling"], evidence["actions"], (int)evidence["withheld"]["unknown"])
            );

            var copy = await new Api(service, "copy").CreateAsync(settings);
            (await copy.UploadAsync("history", (await api.GetAsync($"{api.Path}/interactions?format=csv")).Text)).Is(
                200
            );
            Assert.Equal(2, await copy.OutcomesAsync());
        }
        await store.VerifyAsync();
    }

    [Theory]
    [InlineData("follow", "Yes", "followed the advice in 100%", false)]
    [InlineData(
        "ignore",
        "It would, but it is overruled",
        "Chance could explain the difference. People followed",
        true
    )]
    [InlineData("oppose", "No, people's actions lose", "followed the advice in 0%", true)]
    [InlineData(
        "say nothing",
        "It would, if people follow it",
        "That is unknown: no action was reported for 1,500 cases.",
        false
    )]
    public async Task Staff_get_the_summary_of_what_they_did(string staff, string answer, string detail, bool isWarned)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { learner = "pooled" });
        var cases = RareWorlds.At(0.5).Sample(1500, seed: 4);
        var (ofAdvice, ofActions) = (0.0, 0.0);
        foreach (var (number, each) in cases.Index())
        {
            var advice = (int)(await api.DecideAsync($"c{number}", each.H, each.B))["decision"];
            int? action = staff switch
            {
                "follow" => advice,
                "oppose" => 1 - advice,
                "ignore" => each.H > 0.5 ? 1 : 0,
                _ => null,
            };
            (await api.FeedbackAsync($"c{number}", each.Y, action)).Is(200);
            double Gain(int? choice) => (each.Y ? 2.0 : -2) * ((choice ?? 0) - (each.B > 0.5 ? 1 : 0)) / cases.Count;
            (ofAdvice, ofActions) = (ofAdvice + Gain(advice), ofActions + Gain(action));
        }

        var evidence = (await api.GetAsync($"{api.Path}/report"))["evidence"];
        var printed = WebUtility.HtmlDecode((await api.GetAsync($"{api.Path}/report?format=html")).Text);

        Assert.Equal(ofAdvice, (double)evidence["standings"][0]["againstModel"]["mean"], 1e-9);
        if (staff == "say nothing")
            Assert.Null(evidence["actions"]["againstModel"]);
        else
            Assert.Equal(ofActions, (double)evidence["actions"]["againstModel"]["mean"], 1e-9);
        Assert.Contains($"Is it helping in live use? {answer}.", printed);
        Assert.Contains(detail, printed);
        Assert.Equal(isWarned, (await api.WarningsAsync()).Contains("advice_overruled"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Advice_that_decides_who_is_tested_gets_no_plain_yes(bool areAllTested)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { learner = "pooled" });
        foreach (var (number, each) in RareWorlds.At(0.5).Sample(1500, seed: 4).Index())
        {
            var advice = (int)(await api.DecideAsync($"c{number}", each.H, each.B))["decision"];
            (await api.FeedbackAsync($"c{number}", each.Y && (areAllTested || advice == 1), advice)).Is(200);
        }

        var printed = WebUtility.HtmlDecode((await api.GetAsync($"{api.Path}/report?format=html")).Text);

        Assert.Equal(!areAllTested, printed.Contains("the advice proves itself right"));
        Assert.Contains(
            $"Is it helping in live use? {(areAllTested ? "Yes" : "Yes, if the data are right")}.",
            printed
        );
    }

    [Theory]
    [InlineData(true, "Yes, if the data are right")]
    [InlineData(false, "It would, if the data are right and people follow it")]
    public async Task Nor_does_a_gain_over_a_score_that_is_sent_reversed(bool areActionsKnown, string answer)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { learner = "pooled" });
        foreach (var (number, each) in RareWorlds.At(0.5).Sample(600, seed: 4).Index())
        {
            var advice = (int)(await api.DecideAsync($"c{number}", each.H, Math.Round(1 - each.B, 6)))["decision"];
            (await api.FeedbackAsync($"c{number}", each.Y, areActionsKnown ? advice : null)).Is(200);
        }

        var printed = WebUtility.HtmlDecode((await api.GetAsync($"{api.Path}/report?format=html")).Text);

        Assert.Contains($"Is it helping in live use? {answer}.", printed);
        Assert.Single(await api.WarningsAsync(), "rate_falls_with_b");
    }

    [Fact]
    public async Task Nor_does_a_trial_in_which_only_the_treated_are_tested()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { learner = "pooled", showShare = 0.5 });
        foreach (var (number, each) in RareWorlds.At(0.5).Sample(1500, seed: 4).Index())
        {
            var reply = await api.DecideAsync($"c{number}", each.H, each.B);
            var action = (bool?)reply["shown"] is false ? 1 : (int)reply["decision"];
            (await api.FeedbackAsync($"c{number}", each.Y && action == 1, action)).Is(200);
        }

        var printed = WebUtility.HtmlDecode((await api.GetAsync($"{api.Path}/report?format=html")).Text);

        Assert.Contains("Showing the advice clearly helps.", printed);
        Assert.Contains("Is it helping in live use? Yes, if the data are right.", printed);
        Assert.Contains("is clearly rarer with the advice", printed);
        Assert.Contains("acting_changes_outcome", await api.WarningsAsync());
    }

    [Theory]
    [InlineData("acting", true)]
    [InlineData("overruling", true)]
    [InlineData("two in three", false)]
    public async Task Reports_of_one_kind_of_action_are_no_measure_of_what_people_gained(
        string reported,
        bool isOneSided
    )
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { learner = "pooled" });
        foreach (var (number, each) in RareWorlds.At(0.5).Sample(600, seed: 4).Index())
        {
            // Staff decline a quarter of the cases that they should act on.
            var advice = (int)(await api.DecideAsync($"c{number}", each.H, each.B))["decision"];
            var action = number % 4 == 0 ? 0 : advice;
            var isReported = reported switch
            {
                "acting" => action == 1,
                "overruling" => action != advice,
                _ => number % 3 > 0,
            };
            (await api.FeedbackAsync($"c{number}", each.Y, isReported ? action : null)).Is(200);
        }

        var actions = (await api.GetAsync($"{api.Path}/report"))["evidence"]["actions"];
        var printed = WebUtility.HtmlDecode((await api.GetAsync($"{api.Path}/report?format=html")).Text);

        Assert.Equal((isOneSided, isOneSided), ((bool?)actions["isOneSided"] is true, actions["againstModel"] is null));
        Assert.Equal(isOneSided, printed.Contains("are no fair sample"));
        Assert.Equal(!isOneSided, printed.Contains("People followed the advice in"));
        Assert.DoesNotContain("Is it helping in live use? Yes.", printed);
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task Overrules_are_listed_and_exported_with_the_reason_that_still_holds(Engine engine)
    {
        var api = await Services.DeploymentAsync(engine);
        async Task ActAsync(string id, int action, string reason)
        {
            await DecideAsync(api, id, b: 0.9);
            (await api.SendAsync("PUT", $"{api.Path}/interactions/{id}/action", new { action, reason })).Is(200);
        }
        await ActAsync("overruled", 0, "=1+1, said the chart");
        await ActAsync("followed", 1, null);
        await ActAsync("changed", 1, "Sure");
        await DecideAsync(api, "unknown", b: 0.9);
        (await api.PutAsync(new { showShare = 0 })).Is(200);
        await ActAsync("withheld", 0, null);
        (await api.FeedbackAsync("overruled", y: 1)).Is(200);
        (await api.FeedbackAsync("changed", y: 1, action: 0)).Is(200);

        var export = (await api.GetAsync($"{api.Path}/interactions?overruled=true&format=csv")).Is(200).Text;

        Assert.Equal(
            [("overruled", "=1+1, said the chart"), ("changed", null)],
            (await api.InteractionsAsync("overruled=true&limit=1")).Select(each =>
                ((string)each["id"], (string)each["reason"])
            )
        );
        Assert.Equal("followed", (string)Assert.Single(await api.InteractionsAsync("overruled=false"))["id"]);
        Assert.Equal(3, export.Trim().Split('\n').Length);
        Assert.Contains(",1,\"'=1+1, said the chart\"", export);
    }

    [Fact]
    public async Task One_who_guesses_is_named_in_a_backtest_an_import_and_the_report()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite);
        var random = new Random(1);
        var rows = RareWorlds
            .At(0.4)
            .Sample(1500, seed: 5)
            .Select(
                (each, row) =>
                    $"{(row % 3 == 0 ? random.NextDouble() : each.H):0.00},{each.B:0.000},{(each.Y ? 1 : 0)},{(row % 2 == 0 ? "dr" : "DR")}{row % 3}\n"
            );
        var file = "h,b,y,clinician\n" + string.Concat(rows);

        var (path, backtest) = await api.BacktestAsync(file, "&groups=clinician");
        await api.SendAsync("DELETE", path);
        var import = (await api.UploadAsync("history?groups=clinician", file)).Is(200).Json;

        Assert.All([backtest, import, (await api.GetAsync($"{api.Path}/report")).Json], each =>
            Assert.Matches(
                @"group 'clinician'\. Its AUC is 0\.[45]\d \([^)]*\) for 'dr0'\. All",
                (string)
                    each["warnings"].AsArray().Single(warning => (string)warning["code"] == "h_uninformative")[
                        "message"
                    ]
            )
        );
    }

    private static async Task<Reply> DecideAsync(Api api, string id, string subject = null, double b = 0.6) =>
        (
            await api.SendAsync(
                "POST",
                "/decide",
                new
                {
                    deployment = api.Name,
                    id,
                    subject,
                    h = "high",
                    b,
                }
            )
        ).Is(200);
}
