using System.Globalization;
using System.Text.Json.Nodes;

namespace Cutpoint.Tests.Http;

public class SqliteLearnerTests() : LearnerTests(Engine.Sqlite);

public class PostgresLearnerTests() : LearnerTests(Engine.Postgres);

public abstract class LearnerTests(Engine engine)
{
    [Theory]
    [InlineData("threshold", "full")]
    [InlineData("monotone", "full")]
    [InlineData("pooled", "full")]
    [InlineData("pooled", "selective")]
    public async Task Live_decisions_equal_those_of_a_replay(string learner, string feedback)
    {
        using var scratch = new Store(Engine.Sqlite);
        var api = await Services.DeploymentAsync(
            engine,
            new
            {
                learner,
                feedback,
                explorationRate = 0,
            }
        );
        var csv = Csv.History(100);
        var rows = csv.Trim()
            .Split('\n')
            .Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))
            .ToList();
        async Task<List<double>> CurveAsync(string name, string text) =>
            [
                .. JsonNode
                    .Parse(
                        (
                            await Command.CutpointAsync(
                                "replay",
                                scratch.Write("cases.csv", text),
                                "--in-order",
                                "--json",
                                "--learners",
                                name,
                                "--feedback",
                                feedback,
                                "--exploration-rate",
                                "0"
                            )
                        )
                            .Succeeded()
                            .Output
                    )["learners"][0]["curve"]
                    .AsArray()
                    .Select(point => (double)point["regret"]),
            ];

        List<int> live = [];
        foreach (var row in rows)
        {
            live.Add((int)(await api.DecideAsync($"{row[0]}", row[1], row[2]))["decision"]);
            if (feedback == "full" || live[^1] == 1)
                (await api.FeedbackAsync($"{row[0]}", (int)row[3])).Is(200);
        }

        // With a point per row, and every decision worth 2 one way or the other, equal curves mean equal decisions.
        var asPeople =
            "id,h,b,y,human_final\n"
            + string.Join('\n', csv.Trim().Split('\n').Skip(1).Zip(live, (line, decision) => $"{line},{decision}"));
        Assert.Equal(await CurveAsync("assisted", asPeople), await CurveAsync(learner, csv));
    }

    [Fact]
    public async Task Another_learner_takes_over_at_once_from_the_stored_counts()
    {
        var changed = await Services.DeploymentAsync(engine);
        var born = await Services.DeploymentAsync(engine, new { learner = "monotone" });
        await changed.UploadAsync("history", Csv.History(300));
        await born.UploadAsync("history", Csv.History(300));
        var before = await changed.ThresholdsAsync();

        (await changed.PutAsync(new { learner = "monotone" })).Is(200);

        Assert.Equal(await born.ThresholdsAsync(), await changed.ThresholdsAsync());
        Assert.NotEqual(before, await changed.ThresholdsAsync());
    }

    [Fact]
    public async Task Selective_feedback_picks_pooled_and_takes_only_outcomes_that_can_exist()
    {
        var api = await Services.DeploymentAsync(engine, new { feedback = "selective", explorationRate = 0 });
        Assert.Equal(0, (int)(await api.DecideAsync("refused", "low", 0.05))["decision"]);

        (await api.PutAsync(new { learner = "threshold" })).IsProblem(400, "invalid_value", "learner");
        (await api.FeedbackAsync("refused", 0)).IsProblem(409, "outcome_not_observable", "action");
        (await api.FeedbackAsync("refused", 0, action: 1)).Is(200);

        var policy = await api.PolicyAsync();
        Assert.Equal(("pooled", "no_exploration"), ((string)policy["learner"], (string)policy["warnings"][0]["code"]));
        Assert.Equal("""{"from":0.05,"to":0.05}""", policy["levels"][1]["evidence"].ToJsonString());
    }

    [Fact]
    public async Task Exploration_is_flagged_on_record_at_its_stated_chance_and_not_set_by_the_id()
    {
        async Task<List<string>> ExploredAsync()
        {
            var api = await Services.DeploymentAsync(engine, new { feedback = "selective", explorationRate = 0.5 });
            var b = Math.Round((await api.ThresholdsAsync())[1], 6);
            var answers = await Task.WhenAll(Enumerable.Range(0, 300).Select(i => api.DecideAsync($"c{i}", "low", b)));

            Assert.All(answers, answer =>
                Assert.Equal(
                    (0.5, (int)answer["decision"] == 1),
                    ((double)answer["probability"], (bool)answer["exploratory"])
                )
            );
            List<string> explored =
            [
                .. answers.Where(answer => (bool)answer["exploratory"]).Select(answer => (string)answer["id"]).Order(),
            ];
            Assert.Equal(
                explored,
                (await api.InteractionsAsync())
                    .Where(row => (bool)row["exploratory"] && (double)row["probability"] == 0.5)
                    .Select(row => (string)row["id"])
                    .Order()
            );

            // The secret is random: six standard errors either way.
            Assert.InRange(explored.Count, 98, 202);
            return explored;
        }

        Assert.NotEqual(await ExploredAsync(), await ExploredAsync());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Outcomes_only_for_decisions_of_1_are_noticed(bool onlyOnes)
    {
        var api = await Services.DeploymentAsync(engine);
        for (var i = 0; i < 60; i++)
        {
            var decision = (int)(await api.DecideAsync($"c{i}", "low", i % 2 == 0 ? 0.9 : 0.1))["decision"];
            if (decision == 1 || !onlyOnes)
                await api.FeedbackAsync($"c{i}", decision);
        }

        var warnings = (await api.GetAsync($"{api.Path}/report"))["warnings"];

        Assert.Equal(
            onlyOnes ? ["selective_feedback"] : [],
            warnings.AsArray().Select(warning => (string)warning["code"])
        );
        await Eventually.TrueAsync(
            async () => (await api.PolicyAsync())["warnings"].ToJsonString() == warnings.ToJsonString(),
            "the policy has the same warnings"
        );
    }
}
