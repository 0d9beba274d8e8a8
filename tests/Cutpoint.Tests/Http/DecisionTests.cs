namespace Cutpoint.Tests.Http;

public class SqliteDecisionTests() : DecisionTests(Engine.Sqlite);

public class PostgresDecisionTests() : DecisionTests(Engine.Postgres);

public abstract class DecisionTests(Engine engine)
{
    [Fact]
    public async Task An_outcome_changes_the_next_decision()
    {
        var api = await Services.DeploymentAsync(engine);

        var first = await api.DecideAsync("a", " HIGH ", 0.62);
        var feedback = await api.FeedbackAsync("a", false, action: 1);
        var second = await api.DecideAsync(null, 0.5, 0.62);

        Assert.Equal(
            (1, "high", 0.5, 0, 0),
            (
                (int)first["decision"],
                (string)first["level"],
                (double)first["threshold"],
                (int)first["policyVersion"],
                (int)first["outcomes"]
            )
        );
        Assert.Equal(
            $$"""{"deployment":"{{api.Name}}","id":"a","y":0,"policyVersion":1,"duplicate":false}""",
            feedback.Text
        );
        Assert.Equal(
            (0, 0.62, 1, 1),
            (
                (int)second["decision"],
                (double)second["threshold"],
                (int)second["policyVersion"],
                (int)second["outcomes"]
            )
        );
        Assert.NotEmpty((string)second["id"]);
    }

    [Fact]
    public async Task The_same_case_again_gets_the_stored_answer_and_another_case_is_refused()
    {
        var api = await Services.DeploymentAsync(engine);
        var first = await api.DecideAsync("a", 0.6, 0.7);
        await api.FeedbackAsync("a", 0);

        Assert.Equal(first.Text, (await api.DecideAsync("a", 0.6, 0.70000000001)).Text);
        (await api.DecideAsync("a", 0.6, 0.71)).IsProblem(409, "id_conflict", "id");
        (await api.DecideAsync("a", 0.61, 0.7)).IsProblem(409, "id_conflict", "id");
        (await api.DecideAsync("a", "low", 0.7)).IsProblem(409, "id_conflict", "id");
    }

    [Fact]
    public async Task Many_callers_with_one_id_make_one_row_one_count_and_one_answer()
    {
        var api = await Services.DeploymentAsync(engine);

        var decisions = await Task.WhenAll(Enumerable.Range(0, 64).Select(_ => api.DecideAsync("same", "low", 0.3)));
        var feedbacks = await Task.WhenAll(Enumerable.Range(0, 64).Select(_ => api.FeedbackAsync("same", 1)));

        Assert.Single(decisions.Select(reply => reply.Is(200).Text).Distinct());
        Assert.Single(feedbacks, reply => !(bool)reply.Is(200)["duplicate"]);
        Assert.All(feedbacks, reply => Assert.Equal(1, (int)reply["policyVersion"]));
        Assert.Single(await api.InteractionsAsync());
        Assert.Equal(1, await api.OutcomesAsync());
    }

    [Fact]
    public async Task Of_rival_requests_one_wins_and_their_neighbours_are_unharmed()
    {
        var api = await Services.DeploymentAsync(engine);

        var decisions = await Task.WhenAll(
            Enumerable.Range(0, 60).Select(i => api.DecideAsync(i % 2 == 0 ? "rival" : $"own{i}", "low", i / 100.0))
        );
        var feedbacks = await Task.WhenAll(
            Enumerable.Range(0, 60).Select(i => api.FeedbackAsync(i % 2 == 0 ? "unknown" : $"own{i}", 1))
        );

        Assert.Equal(
            (31, 29),
            (decisions.Count(reply => reply.Status == 200), decisions.Count(reply => reply.Status == 409))
        );
        Assert.Equal(
            (30, 30),
            (feedbacks.Count(reply => reply.Status == 200), feedbacks.Count(reply => reply.Status == 404))
        );
        var winner = decisions.Single(reply => reply.Status == 200 && (string)reply["id"] == "rival");
        Assert.Equal((double)winner["b"], (double)(await api.GetAsync($"{api.Path}/interactions/rival"))["b"]);
    }

    [Fact]
    public async Task A_correction_and_a_withdrawal_change_the_policy_and_stay_on_record()
    {
        var api = await Services.DeploymentAsync(engine);
        await api.TeachAsync("a", "very low", 0.7, 0);

        (await api.FeedbackAsync("a", 1)).IsProblem(409, "outcome_conflict", "y");
        Assert.Equal(0.7, (await api.ThresholdsAsync())[0]);
        (await api.FeedbackAsync("a", 1, correct: true)).Is(200);
        Assert.Equal((0.5, 1), ((await api.ThresholdsAsync())[0], await api.OutcomesAsync()));
        Assert.False((bool)(await api.SendAsync("DELETE", $"{api.Path}/interactions/a/outcome"))["duplicate"]);
        Assert.True((bool)(await api.SendAsync("DELETE", $"{api.Path}/interactions/a/outcome"))["duplicate"]);

        var record = await api.GetAsync($"{api.Path}/interactions/a");
        Assert.Equal(
            [("outcome", 0), ("correction", 1), ("withdrawal", null)],
            record["history"].AsArray().Select(entry => ((string)entry["kind"], (int?)entry["y"]))
        );
        Assert.Equal((true, 0), ((bool)record["pending"], await api.OutcomesAsync()));
        Assert.Equal(0.7, (await api.ThresholdsAsync("&version=1"))[0]);
        (await api.GetAsync($"/policy?deployment={api.Name}&version=4")).IsProblem(404, "unknown_version", "version");
    }

    [Fact]
    public async Task An_action_that_comes_later_is_kept_and_the_outcome_counts_once()
    {
        var api = await Services.DeploymentAsync(engine);
        await api.TeachAsync("a", "low", 0.7, 1);

        Assert.True((bool)(await api.FeedbackAsync("a", 1, action: 0))["duplicate"]);

        Assert.Equal(
            (0, 1),
            ((int)(await api.GetAsync($"{api.Path}/interactions/a"))["action"], await api.OutcomesAsync())
        );
    }

    [Fact]
    public async Task The_policy_has_a_tag_that_changes_with_it()
    {
        var api = await Services.DeploymentAsync(engine);
        var empty = await api.PolicyAsync();
        var condition = ("If-None-Match", empty.Message.Headers.ETag.Tag);

        (await api.SendAsync("GET", $"/policy?deployment={api.Name}", null, condition)).Is(304);
        await api.TeachAsync("a", "very low", 0, 1);
        var changed = (await api.SendAsync("GET", $"/policy?deployment={api.Name}", null, condition)).Is(200);

        Assert.Null(empty["levels"][0]["meanUtility"]);
        Assert.Equal(
            (-0.000001, 1.0),
            ((double)changed["levels"][0]["threshold"], (double)changed["levels"][0]["meanUtility"])
        );
    }

    [Fact]
    public async Task Counts_are_cumulative_across_pages()
    {
        var api = await Services.DeploymentAsync(engine);
        foreach (var (index, (b, y)) in new[] { (0.7, 1), (0.6, 0), (0.8, 1), (0.7, 0) }.Index())
            await api.TeachAsync($"c{index}", "high", b, y);

        var first = (await api.GetAsync($"{api.Path}/counts?limit=2"))["levels"][2];
        var second = (await api.GetAsync($"{api.Path}/counts?level=high&after={first["nextAfter"]}"))["levels"][0];

        Assert.Equal(
            """{"level":"high","outcomes":4,"positives":2,"b":[0.6,0.7],"cumulativePositives":[0,1],"cumulativeNegatives":[1,2],"nextAfter":0.7}""",
            first.ToJsonString()
        );
        Assert.Equal(
            """{"level":"high","outcomes":4,"positives":2,"b":[0.8],"cumulativePositives":[2],"cumulativeNegatives":[2],"nextAfter":null}""",
            second.ToJsonString()
        );
    }

    [Fact]
    public async Task Null_is_as_if_left_out_and_a_whole_number_is_an_id()
    {
        var api = await Services.DeploymentAsync(engine, new { explorationRate = 0.2 });
        var ids = $$""" "deployment":"{{api.Name}}", "id":12345678901234567890 """;

        var settings = (
            await api.PutAsync("""{"explorationRate":null, "levels":null, "utility":{"truePositive":null}}""")
        ).Is(200);
        (await api.SendAsync("POST", "/decide", $$"""{{{ids}}, "h":"low", "b":0.5}""")).Is(200);
        (
            await api.SendAsync("POST", "/feedback", $$"""{{{ids}}, "y":1, "action":null, "correct":null, "at":null}""")
        ).Is(200);

        var stored = await api.CaseAsync("12345678901234567890");
        Assert.Equal((0.2, 1, null), ((double)settings["explorationRate"], (int)stored["y"], (int?)stored["action"]));
    }
}
