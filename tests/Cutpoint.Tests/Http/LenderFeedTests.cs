using System.Text;

namespace Cutpoint.Tests.Http;

/// <summary>What a lender's systems get wrong once a sound history is in.</summary>
public class LenderFeedTests
{
    [Theory]
    [InlineData("funded", false)]
    [InlineData("ticked", true)]
    public async Task A_declined_loan_with_an_empty_action_is_not_repaid_in_silence(string column, bool isWarned)
    {
        var api = await Services.DeploymentAsync(
            Engine.Sqlite,
            new
            {
                learner = "adaptive",
                feedback = "selective",
                horizonDays = 365,
                outcomeAtHorizon = 1,
            }
        );

        var reply = await api.UploadAsync($"history?y=defaults&action={column}", LoanTape.Csv(seed: 1));

        Assert.Equal(isWarned, reply.Text.Contains("A row with an empty action counts as acted on."));
        Assert.Equal(isWarned, (await api.WarningsAsync()).Contains("selective_feedback"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Overrules_that_are_heard_of_only_when_they_default_are_warned_of(bool areAllReported)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { learner = "adaptive", feedback = "selective" });
        foreach (var (number, each) in RareWorlds.At(0.5).Sample(800, seed: 4).Index())
        {
            var isAdvised = (int)(await api.DecideAsync($"c{number}", each.H, each.B))["decision"] == 1;
            if (isAdvised || (number % 2 == 0 && (areAllReported || !each.Y)))
                (await api.FeedbackAsync($"c{number}", each.Y, 1)).Is(200);
        }

        Assert.Equal(!areAllReported, (await api.WarningsAsync()).Contains("selective_feedback"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_new_models_chance_of_default_is_noticed_before_any_loan_has_ended(bool isOfDefault)
    {
        var api = await Services.DeploymentAsync(
            Engine.Sqlite,
            new
            {
                learner = "adaptive",
                horizonDays = 365,
                model = "v1",
            }
        );
        (await api.UploadAsync("history", LoanTape.Csv(seed: 1))).Is(200);
        var scores = new StringBuilder("id,b\n");
        foreach (var (number, loan) in LoanTape.Loans(seed: 2, count: 80).Index())
        {
            await api.DecideAsync($"new{number}", loan["h"], loan["b"]);
            scores.AppendLine($"new{number},{(isOfDefault ? 1 - loan["b"] : loan["b"]):0.0000}");
        }

        var file = await api.UploadAsync("scores?model=v2", scores.ToString());
        var comparison = await api.GetAsync($"{api.Path}/comparison?model=v2");
        (await api.SendAsync("PUT", api.Path, new { switchModel = "v2" })).Is(200);
        var report = await api.GetAsync($"{api.Path}/report");

        Assert.All([file, comparison, report], reply =>
            Assert.Equal(isOfDefault, reply.Is(200).Text.Contains("confidences_opposed"))
        );
    }

    [Theory]
    [InlineData(1, 1, false)]
    [InlineData(4, 0.25, true)]
    [InlineData(100, 100, true)]
    [InlineData(0.01, 1, true)]
    public async Task Live_stakes_that_are_unlike_the_tapes_are_noticed(double ofGain, double ofLoss, bool isWarned)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite);
        (await api.UploadAsync("history?gain=scheduled&loss=exposed", LoanTape.Csv(seed: 1))).Is(200);
        foreach (var loan in LoanTape.Loans(seed: 2, count: 100))
        {
            var stakes = new { gain = Math.Round(ofGain * loan["scheduled"], 2), loss = ofLoss * loan["exposed"] };
            (
                await api.SendAsync(
                    "POST",
                    "/decide",
                    new
                    {
                        deployment = api.Name,
                        h = loan["h"],
                        b = loan["b"],
                        stakes,
                    }
                )
            ).Is(200);
        }

        Assert.Equal(isWarned, (await api.GetAsync($"{api.Path}/report")).Text.Contains("The stakes have moved."));
    }

    [Theory]
    [InlineData(-1, false)]
    [InlineData(1, true)]
    public async Task Live_losses_without_a_minus_are_not_hidden_by_the_tapes(int sign, bool isWarned)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite);
        (await api.UploadAsync("history?value=net", LoanTape.Csv(seed: 1))).Is(200);
        foreach (var (number, loan) in LoanTape.Loans(seed: 2, count: 40).Index())
        {
            await api.DecideAsync($"new{number}", loan["h"], loan["b"]);
            var outcome = new
            {
                deployment = api.Name,
                id = $"new{number}",
                y = 0,
                value = sign * loan["exposed"],
            };
            (await api.SendAsync("POST", "/feedback", outcome)).Is(200);
        }

        Assert.Equal(isWarned, (await api.WarningsAsync()).Contains("values_unlike_stakes"));
    }
}
