using System.Text.Json.Nodes;

namespace Cutpoint.Tests.Http;

public sealed class SqliteStakesTests() : StakesTests(Engine.Sqlite);

public sealed class PostgresStakesTests() : StakesTests(Engine.Postgres);

public abstract class StakesTests(Engine engine)
{
    private const string Columns = "gain=interest&loss=at_risk&value=cash";

    private static readonly object Typical = new
    {
        truePositive = 4500,
        falsePositive = -7000,
        falseNegative = 0,
        trueNegative = 0,
    };
    private static readonly Loan Small = new("a", H: 0.6, B: 0.7, Y: 1, Gain: 941, Loss: 2250, Value: 800);

    [Theory]
    [InlineData("""{"gain":-1,"loss":5}""", "stakes.gain")]
    [InlineData("""{"gain":1,"loss":0}""", "stakes.loss")]
    [InlineData("""{"gain":0.0000001,"loss":5}""", "stakes.gain")]
    [InlineData("""{"gain":1e400,"loss":5}""", "stakes.gain")]
    [InlineData("""{"gain":1,"loss":1e13}""", "stakes.loss")]
    [InlineData("""{"gain":"NaN","loss":5}""", "stakes.gain")]
    [InlineData("""{"gain":1}""", "stakes.loss")]
    [InlineData("""{"gain":null,"loss":5}""", "stakes.gain")]
    [InlineData("[1,5]", "stakes")]
    public async Task Bad_stakes_are_refused_by_name_on_every_route_and_nothing_is_stored(string stakes, string field)
    {
        var api = await Services.DeploymentAsync(engine);

        foreach (var route in new[] { "/decide", "/what-if", "/case-links" })
        {
            var h = route == "/case-links" ? "" : "\"h\":0.5,";
            var body = $$"""{"deployment":"{{api.Name}}","id":"a",{{h}}"b":0.5,"stakes":{{stakes}}}""";
            var reply = await api.SendAsync("POST", route, body);
            Assert.Equal((route, 4, field), (route, reply.Status / 100, (string)reply["field"]));
        }

        Assert.Empty(await api.InteractionsAsync());
    }

    [Fact]
    public async Task A_case_is_decided_at_its_own_break_even_and_a_retry_must_have_the_same_stakes()
    {
        var api = await Services.DeploymentAsync(engine);

        var decided = (await Small.SendAsync(api)).Is(200);

        Assert.Equal((0, 0.705108, null), ((int)decided["decision"], (double)decided["threshold"], decided["chance"]));
        Assert.Equal(1, (int)(await api.DecideAsync("without", Small.H, Small.B))["decision"]);
        Assert.Equal(decided.Text, (await Small.SendAsync(api)).Text);
        (await (Small with { Gain = 942 }).SendAsync(api)).IsProblem(409, "id_conflict");
        (await api.DecideAsync(Small.Id, Small.H, Small.B)).IsProblem(409, "id_conflict");
        Assert.Equal("""{"gain":941,"loss":2250}""", (await api.CaseAsync("a"))["stakes"].ToJsonString());
    }

    [Theory]
    [InlineData("threshold", "full")]
    [InlineData("monotone", "full")]
    [InlineData("pooled", "selective")]
    [InlineData("adaptive", "full")]
    public async Task A_pin_holds_every_break_even_across_a_restart_and_verify_recomputes_each_decision(
        string learner,
        string feedback
    )
    {
        using var store = new Store(engine);
        var probes = Loan.Book(40, seed: 3);
        async Task<List<string>> AnswersAsync(Api api)
        {
            var replies = await Task.WhenAll(probes.Select(loan => loan.SendAsync(api, "/what-if")));
            return
            [
                .. replies.Select(reply => $"{reply.Is(200)["threshold"]} {reply["chance"]} {reply["probability"]}"),
            ];
        }

        List<string> pinned;
        await using (var service = await store.HostAsync())
        {
            var api = await new Api(service, "loans").CreateAsync(
                new
                {
                    learner,
                    feedback,
                    utility = Typical,
                }
            );
            (await api.UploadAsync($"history?{Columns}", Loan.File(Loan.Book(400, seed: 1)))).Is(200);
            await RunAsync(api, Loan.Book(30, seed: 2), feedback);
            var policy = await api.PolicyAsync();
            pinned = await AnswersAsync(api);
            (await api.SendAsync("PUT", $"{api.Path}/pin", new { version = (long)policy["policyVersion"] })).Is(200);
            await RunAsync(
                api,
                Loan.Book(60, seed: 4).ConvertAll(loan => loan with { Y = 0, Value = -loan.Loss }),
                feedback
            );

            var later = await api.PolicyAsync();
            Assert.True(JsonNode.DeepEquals(policy["byBreakEven"], later["pinned"]["byBreakEven"]));
            Assert.False(JsonNode.DeepEquals(policy["byBreakEven"], later["byBreakEven"]));
        }

        await using (var service = await store.HostAsync())
            Assert.Equal(pinned, await AnswersAsync(new Api(service, "loans")));
        Assert.Contains("loans: 90 decisions recomputed, 0 mismatches", await store.VerifyAsync());

        store.Sql("UPDATE interactions SET gain = gain * 20 WHERE id = 'loan-4-7'");
        store.Sql("UPDATE interactions SET value = 1 WHERE id = 'loan-2-0'");
        var altered = (await store.RunAsync("verify")).Output;
        Assert.All(["'loan-4-7': threshold", "'loan-2-0': value"], text => Assert.Contains(text, altered));
    }

    [Fact]
    public async Task The_table_of_break_evens_is_what_decides()
    {
        var api = await Services.DeploymentAsync(engine, new { learner = "adaptive", utility = Typical });
        (await api.UploadAsync("history", Loan.File(Loan.Book(600, seed: 1)))).Is(200);

        var table = (await api.PolicyAsync())["byBreakEven"];

        Assert.Equal(
            [0.16, 0.28, 0.44, 0.608696, 0.76, 0.86, 0.93],
            table["breakEvens"].AsArray().Select(each => (double)each)
        );
        foreach (
            var (breakEven, threshold) in table["breakEvens"].AsArray().Zip(table["levels"][2]["thresholds"].AsArray())
        )
        {
            var loss = (int)Math.Round(1e6 * (double)breakEven);
            var answer = await (Small with { Gain = 1_000_000 - loss, Loss = loss }).SendAsync(api, "/what-if");
            Assert.Equal((double)threshold, (double)answer["threshold"]);
        }
    }

    [Fact]
    public async Task The_report_has_the_sums_of_the_teams_own_books()
    {
        var api = await Services.DeploymentAsync(engine, new { learner = "adaptive", utility = Typical });
        var loans = Loan.Book(260, seed: 5);
        var granted = await RunAsync(api, loans, "full");
        var (ours, model) = (
            granted.Sum(loan => loan.Value),
            loans.Where(loan => loan.ModelGrants).Sum(loan => loan.Value)
        );

        var report = (await api.GetAsync($"{api.Path}/report")).Is(200).Json;

        var standings = report["evidence"]["standings"].AsArray().ToDictionary(each => (string)each["rule"]);
        Assert.NotEqual(ours, model);
        Assert.Equal(
            [ours, model, loans.Sum(loan => loan.Value)],
            ((string[])["cutpoint", "model", "all"]).Select(rule => (double)standings[rule]["earned"])
        );
        Assert.Equal(ours - model, 260 * (double)standings["cutpoint"]["againstModel"]["mean"], 1e-6);
        Assert.Equal(ours - model, 260 * (double)report["performance"]["againstModel"]["difference"]["mean"], 1e-6);
        var brier = (await api.InteractionsAsync()).Average(each =>
            Math.Pow((double)each["chance"] - (int)each["y"], 2)
        );
        Assert.Equal(brier, (double)report["evidence"]["chance"]["learned"]["brierScore"], 0.001);
    }

    [Fact]
    public async Task A_value_teaches_nothing_is_replaced_only_on_purpose_and_comes_back_with_an_undo()
    {
        var api = await Services.DeploymentAsync(engine);
        async Task<decimal?> ValueAsync() => (decimal?)(await api.CaseAsync("a"))["value"];
        await Small.SendAsync(api);
        (await api.FeedbackAsync("a", 1)).Is(200);
        var thresholds = await api.ThresholdsAsync();

        (await Small.ReportAsync(api)).Is(200);
        Assert.True((bool)(await Small.ReportAsync(api))["duplicate"]);
        (await (Small with { Value = 5 }).ReportAsync(api)).IsProblem(409, "outcome_conflict", "value");
        (await api.FeedbackAsync("a", 1)).Is(200);
        Assert.Equal((800, 1), (await ValueAsync(), await api.OutcomesAsync()));
        Assert.Equal(thresholds, await api.ThresholdsAsync());

        var file = (await api.UploadAsync("outcomes?value=cash&correct=true", "id,y,cash\na,0,\"($1,200.50)\"\n")).Is(
            200
        );
        Assert.Equal(-1200.5m, await ValueAsync());
        (await api.SendAsync("DELETE", $"{api.Path}/imports/{file["policyVersion"]}")).Is(200);
        Assert.Equal(800, await ValueAsync());

        (await api.FeedbackAsync("a", 0, correct: true)).Is(200);
        Assert.Null(await ValueAsync());
    }

    [Fact]
    public async Task An_export_keeps_the_money_and_no_other_file_has_it_unasked()
    {
        var (first, second, third) = (
            await Services.DeploymentAsync(engine),
            await Services.DeploymentAsync(engine),
            await Services.DeploymentAsync(engine)
        );
        var loans = Loan.Book(200, seed: 6);
        static async Task<List<string>> MoneyAsync(Api api) =>
            [
                .. (await api.InteractionsAsync())
                    .Select(each => $"{each["id"]} {each["stakes"]?["gain"]} {each["stakes"]?["loss"]} {each["value"]}")
                    .Order(),
            ];

        (await first.UploadAsync($"history?{Columns}", Loan.File(loans))).Is(200);
        var export = (await first.GetAsync($"{first.Path}/interactions?format=csv")).Text;
        (await second.UploadAsync("history", export)).Is(200);
        (await third.UploadAsync("history", Loan.File(loans).Replace("interest,at_risk,cash", "gain,loss,value"))).Is(
            200
        );

        Assert.Equal(
            loans.Select(loan => $"{loan.Id} {loan.Gain} {loan.Loss} {loan.Value}").Order(),
            await MoneyAsync(second)
        );
        Assert.Equal(loans.Select(loan => $"{loan.Id}   ").Order(), await MoneyAsync(third));
    }

    [Fact]
    public async Task No_case_is_explored_above_the_cap_which_also_holds_a_pinned_rule_back()
    {
        var api = await Services.DeploymentAsync(engine, new { feedback = "selective", utility = Typical });
        var even = Small with { Gain = 1, Loss = 1 };
        var threshold = (double)(await even.SendAsync(api, "/what-if"))["threshold"];
        async Task<double> ChanceAsync(int loss) =>
            (double)
                (await (even with { B = threshold, Gain = loss, Loss = loss }).SendAsync(api, "/what-if"))[
                    "probability"
                ];
        (await api.SendAsync("PUT", $"{api.Path}/pin", new { version = 0 })).Is(200);
        var (usual, large) = (await ChanceAsync(7000), await ChanceAsync(28_000));

        (await api.PutAsync(new { exploreMaxLoss = 10_000 })).Is(200);

        Assert.Equal(0.5, large / usual, 0.001);
        Assert.Equal((usual, 0), (await ChanceAsync(7000), await ChanceAsync(10_001)));
        (await api.PutAsync(new { exploreMaxLoss = -1 })).IsProblem(400, "invalid_value", "exploreMaxLoss");
    }

    /// <summary>Decides each loan and reports its outcome, where that is seen. Returns the granted ones.</summary>
    private static async Task<List<Loan>> RunAsync(Api api, List<Loan> loans, string feedback)
    {
        List<Loan> granted = [];
        foreach (var loan in loans)
        {
            var isGranted = (int)(await loan.SendAsync(api)).Is(200)["decision"] == 1;
            if (isGranted)
                granted.Add(loan);
            if (isGranted || feedback == "full")
                (await loan.ReportAsync(api)).Is(200);
        }

        return granted;
    }
}
