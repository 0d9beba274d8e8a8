using System.Text.Json.Nodes;
using Cutpoint.Deployments;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Cutpoint.Tests.Http;

/// <summary>Another model's scores, the comparison with it, and the switch to it.</summary>
public class ModelSwitchTests
{
    private static readonly List<Rescored> Past = SwitchWorld.Better.Sample(1500, seed: 3);

    private static string History(bool isNew) =>
        "id,h,b,y,site\n"
        + string.Concat(
            Past.Select(
                (each, row) =>
                    $"c{row},{each.Old.H:0.######},{(isNew ? each.NewB : each.Old.B):0.######},{(each.Old.Y ? 1 : 0)},s{row % 2}\n"
            )
        );

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task Scores_change_nothing_until_the_switch_which_learns_as_if_they_had_always_been_there(
        Engine engine
    )
    {
        var api = await Services.DeploymentAsync(engine, new { model = "v1", learner = "pooled" });
        var twin = await Services.DeploymentAsync(engine, new { learner = "pooled" });
        (await api.UploadAsync("history?groups=site", History(isNew: false))).Is(200);
        (await twin.UploadAsync("history", History(isNew: true))).Is(200);
        var before = await api.ThresholdsAsync();

        Assert.Equal(
            (1500, 1500, 0, 0, 0),
            (await api.UploadAsync("scores?model=v2&dry-run=true", History(isNew: true))).Tally()
        );
        Assert.Equal(0, (int)(await CompareAsync(api, "v2"))["cases"]);
        Assert.Equal((1500, 1500, 0, 0, 0), (await api.UploadAsync("scores?model=v2", History(isNew: true))).Tally());
        Assert.Equal((1500, 0, 0, 1500, 0), (await api.UploadAsync("scores?model=v2", History(isNew: true))).Tally());
        var comparison = await CompareAsync(api, "v2");
        Assert.Equal(before, await api.ThresholdsAsync());
        var switched = (await api.PutAsync(new { switchModel = "v2" })).Is(200);

        Assert.True((double)comparison["difference"]["low"] > 0);
        Assert.Equal([750, 750], comparison["groups"].AsArray().Select(group => (int)group["cases"]));
        Assert.Equal(await twin.ThresholdsAsync(), await api.ThresholdsAsync());
        Assert.Equal(
            await twin.ThresholdsAsync(),
            comparison["switch"]["levels"].AsArray().Select(level => (double)level["threshold"])
        );
        Assert.Equal(switched.Text, (await api.PutAsync(new { switchModel = "v2" })).Text);
        Assert.Equal(
            -(double)comparison["difference"]["mean"],
            (double)(await CompareAsync(api, "v1"))["difference"]["mean"],
            1e-9
        );
        Assert.Equal(
            (await twin.GetAsync($"{twin.Path}/report"))["auc"].ToJsonString(),
            (await api.GetAsync($"{api.Path}/report"))["auc"].ToJsonString()
        );

        var copy = await Services.DeploymentAsync(engine, new { learner = "pooled" });
        (await copy.UploadAsync("history", (await api.GetAsync($"{api.Path}/interactions?format=csv")).Text)).Is(200);
        Assert.Equal(await api.ThresholdsAsync(), await copy.ThresholdsAsync());

        (await api.PutAsync(new { switchModel = "v1" })).Is(200);
        Assert.Equal(before, await api.ThresholdsAsync());
        Assert.Equal(before, await api.ThresholdsAsync("&version=1"));
    }

    [Theory]
    [InlineData("", "id,b\nc1,0.5\n", 400, "missing_field")]
    [InlineData("model=v1", "id,b\nc1,0.5\n", 400, "invalid_value")]
    [InlineData("model=v2", "id,b\nc1,0.5\nnobody,0.5\n", 404, "unknown_id")]
    [InlineData("model=v2&skip-invalid=true", "id,b\nc1,0.5\nc1,0.6\n", 409, "id_conflict")]
    [InlineData("model=v2", "id,b\nc1,35\nc2,80\n", 400, "wrong_scale")]
    [InlineData("model=v2", "id,score\nc1,0.5\n", 400, "missing_column")]
    public async Task A_faulty_file_of_scores_is_refused_whole(string options, string file, int status, string code)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { model = "v1" });
        await api.TeachAsync("c1", "low", 0.4, 1);
        await api.TeachAsync("c2", "low", 0.4, 1);

        (await api.UploadAsync($"scores?{options}", file)).IsProblem(status, code);

        Assert.Null((await api.CaseAsync("c1"))["scores"]);
    }

    [Fact]
    public async Task Reversed_scores_are_doubted_and_undoing_them_brings_the_earlier_ones_back()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite);
        (await api.UploadAsync("history", History(isNew: false))).Is(200);
        Assert.Empty(Csv.CodesOf(await api.UploadAsync("scores?model=v2", History(isNew: true))));

        var reversed = await api.UploadAsync("scores?model=v2&complement=b", History(isNew: true));

        Assert.Contains("rate_falls_with_b", Csv.CodesOf(reversed));
        Assert.Equal(1 - Past[0].NewB, (double)(await api.CaseAsync("c0"))["scores"]["v2"], 1e-9);
        (await api.SendAsync("DELETE", $"{api.Path}/imports/{reversed["policyVersion"]}")).Is(200);
        Assert.Equal(Past[0].NewB, (double)(await api.CaseAsync("c0"))["scores"]["v2"]);
    }

    [Theory]
    [InlineData("/decide")]
    [InlineData("/what-if")]
    [InlineData("/case-links")]
    public async Task No_score_is_judged_by_the_rule_of_another_model(string route)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { model = "v1" });
        async Task<Reply> CallAsync(string fields)
        {
            var (id, h) = ($"{Guid.NewGuid()}", route == "/case-links" ? "" : "\"h\":\"low\",");
            var reply = await api.SendAsync(
                "POST",
                route,
                $$"""{"deployment":"{{api.Name}}","id":"{{id}}",{{h}}"b":0.1{{fields}}}"""
            );
            if (h != "" || reply.Status != 200)
                return reply;
            (await Link.PostAsync(api.Service, (string)reply["url"], ("h", "low"))).Is(200);
            return await api.GetAsync($"{api.Path}/interactions/{id}");
        }
        const string Both = ""","model":"v1","scores":{"v2":0.9}""";

        (await CallAsync(",\"model\":\"v2\"")).IsProblem(409, "wrong_model", "model");
        (await CallAsync(""","scores":{"v2":90}""")).IsProblem(400, "invalid_value", "scores");
        Assert.Equal(0.1, (double)(await CallAsync(Both))["b"]);
        (await api.SendAsync("PUT", $"{api.Path}/pin", new { version = 0 })).Is(200);
        (await api.PutAsync(new { switchModel = "v2" })).Is(200);
        Assert.Contains("pinned", (await CallAsync(",\"model\":\"v2\"")).IsProblem(409, "wrong_model").Text);
        Assert.Equal(0.1, (double)(await CallAsync(Both))["b"]);
        (await api.SendAsync("DELETE", $"{api.Path}/pin")).Is(200);
        (await CallAsync(",\"model\":\"v1\"")).IsProblem(409, "wrong_model");
        Assert.Equal(0.9, (double)(await CallAsync(Both))["b"]);
        Assert.Equal(0.1, (double)(await CallAsync(""))["b"]);
    }

    [Fact]
    public async Task A_retry_and_a_link_from_before_the_switch_keep_to_their_own_model()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { model = "v1" });
        var call = new
        {
            deployment = api.Name,
            id = "both",
            h = "low",
            b = 0.1,
            model = "v1",
            scores = new { v2 = 0.9 },
        };
        var first = (await api.SendAsync("POST", "/decide", call)).Is(200);
        var link = await api.LinkAsync("linked", 0.1);

        (await api.PutAsync(new { switchModel = "v2" })).Is(200);

        Assert.Equal(first.Text, (await api.SendAsync("POST", "/decide", call)).Text);
        Assert.Contains("has been replaced", (await Link.PostAsync(api.Service, link, ("h", "low"))).Is(409).Text);
        await api.TeachAsync("after", "low", 0.7, y: 1);
        Assert.Equal(["v1", "v2"], (await api.InteractionsAsync()).Select(each => (string)each["model"]));
        Assert.Equal(
            ["v1", "v2"],
            (await api.GetAsync($"{api.Path}/report"))["models"].AsArray().Select(each => (string)each["model"])
        );
    }

    [Fact]
    public async Task Without_rescoring_the_rule_moves_to_the_new_scale_before_any_outcome()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { learner = "threshold" });
        (await api.UploadAsync("history", History(isNew: false))).Is(200);
        var before = await api.ThresholdsAsync();
        (await api.PutAsync(new { switchModel = "v2" })).Is(200);
        Assert.Equal(before, await api.ThresholdsAsync());

        var next = new Queue<Rescored>(SwitchWorld.Shifted.Sample(10_000, seed: 2));
        await Eventually.TrueAsync(
            async () =>
            {
                foreach (var each in Enumerable.Range(0, 20).Select(_ => next.Dequeue()))
                    (await api.DecideAsync($"n{next.Count}", each.Old.H, each.NewB)).Is(200);
                return (await api.ThresholdsAsync())
                    .Zip(before)
                    .All(both => Math.Abs(RareWorld.Logit(both.First) - RareWorld.Logit(both.Second) + 1) < 0.2);
            },
            "every threshold is lower by about 1 in log-odds"
        );
        (await api.GetAsync($"{api.Path}/report?format=html")).Is(200);
    }

    [Theory]
    [InlineData(Engine.Sqlite, "threshold", 0, 1)]
    [InlineData(Engine.Postgres, "adaptive", 0, 2)]
    [InlineData(Engine.Sqlite, "adaptive", 2, 3)]
    [InlineData(Engine.Postgres, "pooled", 2, 4)]
    public async Task Any_mix_of_switches_files_and_outcomes_gives_one_policy_live_after_a_restart_and_from_a_checkpoint(
        Engine engine,
        string learner,
        int horizonDays,
        int seed
    )
    {
        using var store = new Store(engine);
        var clock = new FakeTimeProvider(new DateTimeOffset(2026, 3, 1, 12, 0, 0, TimeSpan.Zero));
        Dictionary<long, string> policies = [];
        static string RuleIn(Reply policy) => $"{policy["levels"].ToJsonString()} {policy["withoutH"].ToJsonString()}";
        await using (var service = await store.HostAsync(clock))
        {
            var api = await new Api(service, "ward").CreateAsync(
                new
                {
                    learner,
                    horizonDays,
                    model = "m0",
                    hOptional = true,
                }
            );
            var random = new Random(seed);
            for (var step = 0; step < 250; step++)
            {
                clock.Advance(TimeSpan.FromHours(1));
                Assert.InRange((await StepAsync(api, random, step)).Status, 200, 499);
                var policy = await api.PolicyAsync();
                policies[(long)policy["policyVersion"]] = RuleIn(policy);
            }
            Assert.InRange((await api.GetAsync(api.Path))["models"].AsArray().Count, 4, 250);
            (await api.GetAsync($"{api.Path}/report?format=html")).Is(200);
            (await api.GetAsync($"{api.Path}/pin/preview?version=20")).Is(200);
        }

        await store.VerifyAsync();
        await using var again = await store.HostAsync(clock);
        foreach (var (version, rule) in policies)
            Assert.Equal(rule, RuleIn(await new Api(again, "ward").PolicyAsync($"&version={version}")));

        await using var services = await store.OpenAsync(mustExist: true);
        var deployment = await services
            .GetRequiredService<DeploymentRegistry>()
            .GetAsync("ward", Platform.Access.Caller.CommandLine);
        var logs = services.GetRequiredService<Platform.Storage.LogStore>();
        var projection = new LogProjection(deployment.Id);
        foreach (var (version, rule) in policies)
        {
            await logs.ReadAsync(projection.Head, version, Platform.Storage.ConnectionPool.Shared, projection.Apply);
            projection = Checkpoint.Read(projection.Head, Checkpoint.Of(projection));
            Assert.Equal(
                JsonNode
                    .Parse(rule[..(rule.IndexOf("] {", StringComparison.Ordinal) + 1)])
                    .AsArray()
                    .Select(level => (double)level["threshold"]),
                projection.Learner.CurrentPolicy().Thresholds
            );
        }
    }

    private static async Task<Reply> StepAsync(Api api, Random random, int step)
    {
        double Score() => Math.Round(random.NextDouble(), 3);
        string Model() => $"m{random.Next(3)}";
        string File(string header, Func<string> cell) =>
            header
            + string.Concat(
                Enumerable.Range(0, step).Where(_ => random.Next(3) == 0).Select(number => $"c{number},{cell()}\n")
            );
        var kind = random.Next(24);
        switch (kind)
        {
            case 0:
                return await api.PutAsync(new { switchModel = Model() });
            case 1 or 2:
                return await api.UploadAsync(
                    $"scores?model={Model()}&skip-invalid=true",
                    File("id,b\n", () => $"{Score()}")
                );
            case 3:
                return await api.UploadAsync(
                    "outcomes?skip-invalid=true&correct=true&outcome-at=",
                    File("id,y\n", () => $"{random.Next(2)}")
                );
            case 4:
                var files = (await api.GetAsync($"{api.Path}/imports"))["items"].AsArray();
                var version = files.Count == 0 ? 0 : (long)files[random.Next(files.Count)]["policyVersion"];
                return await api.SendAsync("DELETE", $"{api.Path}/imports/{version}?force=true");
            case 5:
                return await api.UploadAsync(
                    "history",
                    $"id,h,b,y,decided_at\nc{step},low,{Score()},{random.Next(2)},2026-02-20\n"
                );
            case 6:
                return await api.SendAsync(
                    random.Next(2) == 0 ? "PUT" : "DELETE",
                    $"{api.Path}/pin",
                    new { version = random.Next((step / 3) + 1) }
                );
            case < 14:
                return await api.FeedbackAsync($"c{random.Next(step + 1)}", random.Next(2), correct: true);
            default:
                var call = new
                {
                    deployment = api.Name,
                    id = $"c{step}",
                    h = new[] { null, "low", "high" }[random.Next(3)],
                    b = Score(),
                    scores = kind % 2 == 0 ? new Dictionary<string, double> { [Model()] = Score() } : null,
                };
                return await api.SendAsync("POST", "/decide", call);
        }
    }

    private static async Task<Reply> CompareAsync(Api api, string model) =>
        (await api.GetAsync($"{api.Path}/comparison?model={model}")).Is(200);
}
