namespace Cutpoint.Tests.Http;

public class YoungRuleTests
{
    private static readonly object Lender = new
    {
        truePositive = 1,
        falsePositive = -4,
        falseNegative = 0,
        trueNegative = 0,
    };

    [Theory]
    [InlineData("adaptive", "selective", new[] { 0 })]
    [InlineData("pooled", "selective", new[] { 0 })]
    [InlineData("pooled", "full", new[] { 0, 0, 0, 1 })]
    public async Task The_first_defaults_tighten_the_rule(string learner, string feedback, int[] outcomes)
    {
        var api = await Services.DeploymentAsync(
            Engine.Sqlite,
            new
            {
                learner,
                feedback,
                utility = Lender,
            }
        );
        var before = await api.ThresholdsAsync();

        foreach (var (index, y) in outcomes.Index())
            await api.TeachAsync($"{index}", "high", 0.9 - (0.02 * index), y);

        Assert.All(before.Zip(await api.ThresholdsAsync()), both =>
            Assert.InRange(both.Second, both.First + 0.001, 0.99)
        );
        Assert.DoesNotContain("rule_ignores_model", await api.WarningsAsync());
    }

    [Fact]
    public async Task An_old_revision_is_kept_and_warned_of_until_it_is_moved_on()
    {
        var settings = new
        {
            learner = "pooled",
            learnerRevision = 1,
            feedback = "selective",
            utility = Lender,
        };
        var api = await Services.DeploymentAsync(Engine.Sqlite, settings);
        await api.TeachAsync("1", "high", 0.9, 0);

        var kept = await api.PutAsync(new { learner = "pooled" });
        Assert.Equal((1, 2), ((int)kept["learnerRevision"], (int)kept["newerLearnerRevision"]));
        Assert.Equal(["rule_ignores_model"], Csv.CodesOf(await api.PolicyAsync()));
        Assert.Equal(["rule_ignores_model", "learner_outdated"], await api.WarningsAsync());
        (await api.PutAsync(new { learnerRevision = 9 })).IsProblem(400, "invalid_value", "learnerRevision");

        (await api.PutAsync(new { learnerRevision = 2 })).Is(200);
        Assert.Empty(Csv.CodesOf(await api.PolicyAsync()));
        Assert.All(await api.ThresholdsAsync(), threshold => Assert.InRange(threshold, 0.7, 0.95));
    }

    [Fact]
    public async Task A_rule_that_says_yes_to_all_is_warned_of_whatever_its_learner_and_so_is_its_backtest()
    {
        var rows = Enumerable
            .Range(0, 400)
            .Select(row => $"{row},{(row % 2 == 0 ? "low" : "high")},{0.3 + (row / 1000.0)},1\n");
        var file = "id,h,b,y\n" + string.Concat(rows) + "odd,low,0.5,0\n";
        var api = await Services.DeploymentAsync(Engine.Sqlite);
        (await api.UploadAsync("history", file)).Is(200);
        var path = $"/backtests/{(await api.SendAsync("POST", "/backtests?runs=2", new StringContent(file)))["id"]}";
        var backtest = (await api.FinishedBacktestAsync(path))["report"];
        await api.SendAsync("DELETE", path);

        Assert.Contains("rule_ignores_model", await api.WarningsAsync());
        Assert.Contains("rule_ignores_model", backtest["warnings"].AsArray().Select(each => (string)each["code"]));
    }

    [Fact]
    public async Task Every_verdict_says_that_it_assumes_equal_stakes()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite);
        var file = new StringContent(Csv.History(300));
        var path = $"/backtests/{(await api.SendAsync("POST", "/backtests?runs=2", file))["id"]}";
        List<string> verdicts = [(string)(await api.FinishedBacktestAsync(path))["report"]["verdict"]["text"]];
        await api.SendAsync("DELETE", path);

        (await api.UploadAsync("history", Csv.History(300))).Is(200);
        verdicts.Add((await api.GetAsync($"{api.Path}/report?format=html")).Text);
        await api.TeachAsync("live", "low", 0.5, 1);
        verdicts.Add((await api.GetAsync($"{api.Path}/report?format=html")).Text);
        verdicts.Add((await api.GetAsync($"/console{api.Path}")).Text);

        Assert.All(verdicts, verdict => Assert.Contains("assumes equal stakes", verdict));
    }
}
