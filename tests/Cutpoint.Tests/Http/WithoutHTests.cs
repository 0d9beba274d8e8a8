using System.Text.Json.Nodes;
using Cutpoint.Deployments;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Cutpoint.Tests.Http;

/// <summary>Cases without h are a level of their own, in every way in and out.</summary>
public class WithoutHTests
{
    private const string Ratings = "levels=1,2,3,4,5";

    [Theory]
    [InlineData("/decide", "", "missing_field")]
    [InlineData("/what-if", "", "missing_field")]
    [InlineData("/decide", "\"h\":null,", "invalid_value")]
    public async Task A_missing_h_is_refused_with_the_name_of_the_setting_until_that_is_set(
        string route,
        string h,
        string code
    )
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite);
        var body = $$"""{"deployment":"{{api.Name}}",{{h}}"b":0.6}""";

        Assert.Contains("hOptional", (await api.SendAsync("POST", route, body)).IsProblem(400, code, "h").Text);
        Assert.Null((await api.PolicyAsync())["withoutH"]);

        (await api.PutAsync(new { hOptional = true })).Is(200);
        var reply = (await api.SendAsync("POST", route, body)).Is(200);
        Assert.Equal((1, 0.5), ((int)reply["decision"], (double)reply["threshold"]));
        Assert.Contains("\"level\":null", reply.Text);
    }

    [Theory]
    [InlineData(Engine.Sqlite, "threshold", 0, "full")]
    [InlineData(Engine.Postgres, "monotone", 3, "full")]
    [InlineData(Engine.Sqlite, "pooled", 0, "selective")]
    [InlineData(Engine.Sqlite, "adaptive", 0, "full")]
    [InlineData(Engine.Postgres, "adaptive", 3, "full")]
    public async Task Each_kind_of_case_learns_as_if_the_other_were_not_there(
        Engine engine,
        string learner,
        int horizonDays,
        string feedback
    )
    {
        using var store = new Store(engine);
        var clock = new FakeTimeProvider(new DateTimeOffset(2026, 3, 1, 12, 0, 0, TimeSpan.Zero));
        JsonNode policy;
        await using (var service = await store.HostAsync(clock))
        {
            // Exploring is drawn by a secret of each deployment, so it would set the three apart.
            object Settings(bool? hOptional, string[] levels) =>
                new
                {
                    learner,
                    horizonDays,
                    feedback,
                    explorationRate = 0,
                    hOptional,
                    levels,
                };
            var mixed = await new Api(service, "mixed").CreateAsync(Settings(true, ["low", "high"]));
            var answered = await new Api(service, "answered").CreateAsync(Settings(null, ["low", "high"]));
            var skipped = await new Api(service, "skipped").CreateAsync(Settings(null, ["only"]));

            await LiveAsync(mixed, answered, skipped, clock, feedback);

            policy = (await mixed.PolicyAsync()).Json;
            var alone = (await skipped.PolicyAsync()).Json;
            alone["levels"][0]["level"] = null;
            Assert.Equal((await answered.PolicyAsync())["levels"].ToJsonString(), policy["levels"].ToJsonString());
            Assert.Equal(alone["levels"][0].ToJsonString(), policy["withoutH"].ToJsonString());
            Assert.Equal(
                alone["byBreakEven"]["levels"][0]["thresholds"].ToJsonString(),
                policy["byBreakEven"]["withoutH"].ToJsonString()
            );
            Assert.NotEqual(0.5, (double)policy["withoutH"]["threshold"]);
            Assert.Equal(
                (int)(await skipped.GetAsync($"{skipped.Path}/counts"))["levels"][0]["outcomes"],
                (int)(await mixed.GetAsync($"{mixed.Path}/counts"))["withoutH"]["outcomes"]
            );
            (await mixed.GetAsync($"{mixed.Path}/report?format=html")).Is(200);
        }

        await store.VerifyAsync();
        await using var again = await store.HostAsync(clock);
        Assert.Equal(
            policy["withoutH"].ToJsonString(),
            (await new Api(again, "mixed").PolicyAsync())["withoutH"].ToJsonString()
        );
        await using var services = await store.OpenAsync(mustExist: true);
        var deployment = await services
            .GetRequiredService<DeploymentRegistry>()
            .GetAsync("mixed", Platform.Access.Caller.CommandLine);
        var (head, bytes) = await deployment.ReadProjectionAsync(projection =>
            (projection.Head, Checkpoint.Of(projection))
        );
        var restored = Checkpoint.Read(head, bytes);
        Assert.Equal(bytes, Checkpoint.Of(restored));
        Assert.Equal((double)policy["withoutH"]["threshold"], restored.Learner.CurrentPolicy().ThresholdWithoutH);
    }

    [Fact]
    public async Task An_export_keeps_them_apart_and_their_rule_stays_when_h_is_required_again()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { hOptional = true });
        await api.TeachAsync("a", h: null, b: 0.2, y: 1);
        await api.TeachAsync("b", h: "very low", b: 0.200001, y: 0);
        (await api.DecideAsync("a", "low", 0.2)).IsProblem(409, "id_conflict");
        var export = (await api.GetAsync($"{api.Path}/interactions?format=csv")).Is(200).Text;
        var other = await Services.DeploymentAsync(Engine.Sqlite);

        Assert.Contains("hOptional", (await other.UploadAsync("history", export)).Is(400).Text);
        Assert.Contains(
            "hOptional",
            (await other.UploadAsync("history?h-optional=true", export)).IsProblem(409, "settings_differ").Text
        );
        (await other.PutAsync(new { hOptional = true })).Is(200);
        (await other.UploadAsync("history", export)).Is(200);
        (await api.PutAsync(new { hOptional = false })).Is(200);

        Assert.Null((await other.CaseAsync("a"))["level"]);
        foreach (var each in new[] { api, other })
            Assert.Equal(0.199999, (double)(await each.PolicyAsync())["withoutH"]["threshold"]);
        (await api.DecideAsync("c", h: null, 0.2)).IsProblem(400, "missing_field", "h");
    }

    [Theory]
    [InlineData("", "levels=1,2,3,4,5.", "h-missing=99")]
    [InlineData(Ratings, "is not a level", "h-missing=99")]
    [InlineData("h-missing=99", "levels=1,2,3,4,5.", "ratings")]
    public async Task A_code_among_ratings_is_named_in_the_refusal(string options, string one, string other)
    {
        var refusal = await Reading.RefusalAsync(Rated("99"), options);

        Assert.Contains(one, refusal);
        Assert.Contains(other, refusal);
    }

    [Theory]
    [InlineData("99", "percent=h", true)]
    [InlineData("99", "", true, "1,2,3,4,5,99")]
    [InlineData("9", "", true, "1,2,3,4,5,9")]
    [InlineData("-1", "", true, "-1,1,2,3,4,5")]
    [InlineData("6", "", false, "1,2,3,4,5,6")]
    [InlineData("99.0", "h-missing=99", false, "1,2,3,4,5")]
    [InlineData("Don't know", "h-missing=don't KNOW", false, "1,2,3,4,5")]
    [InlineData("NA", "", false, "1,2,3,4,5")]
    public async Task A_code_that_is_read_as_an_answer_gets_a_warning(
        string code,
        string options,
        bool warns,
        string levels = null
    )
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { hOptional = true, levels = levels?.Split(',') });

        var reply = (await api.UploadAsync($"history?{options}", Rated(code))).Is(200);

        Assert.Equal(warns, Csv.CodesOf(reply).Contains("h_code_for_missing"));
        Assert.Equal(levels == "1,2,3,4,5" ? 10 : 0, (int)(await api.PolicyAsync())["withoutH"]["outcomes"]);
    }

    private static string Rated(string code) =>
        "h,b,y\n"
        + string.Concat(
            Enumerable
                .Range(0, 60)
                .Select(row => $"{(row % 6 == 0 ? code : row % 6)},0.{row + 20},{(row > 30 ? 1 : 0)}\n")
        );

    /// <summary>Eight days of decisions, late outcomes and corrections, with a file that stays and one that is undone.</summary>
    private static async Task LiveAsync(Api mixed, Api answered, Api skipped, FakeTimeProvider clock, string feedback)
    {
        var random = new Random(3);
        List<(Api[] Both, string Id, bool Y)> open = [];
        async Task<JsonNode> DecideAsync(Api api, string id, string h, double b, object stakes)
        {
            var reply = (
                await api.SendAsync(
                    "POST",
                    "/decide",
                    new
                    {
                        deployment = api.Name,
                        id,
                        h,
                        b,
                        stakes,
                    }
                )
            ).Is(200).Json.AsObject();
            foreach (var own in new[] { "deployment", "level", "policyVersion" })
                reply.Remove(own);
            return reply;
        }

        foreach (var (name, isUndone) in new[] { ("kept", false), ("undone", true) })
        {
            var rows = Enumerable
                .Range(0, 40)
                .Select(row =>
                    (Row: row, H: row % 2 == 0 ? "" : "low", B: Math.Round(random.NextDouble(), 3), Y: random.Next(2))
                )
                .ToList();
            foreach (var api in new[] { mixed, answered, skipped })
            {
                var lines = rows.Where(row => api == mixed || row.H == "" == (api == skipped))
                    .Select(row =>
                        $"{name}{row.Row},{(api == skipped ? "only" : row.H)},{row.B},{row.Y},2026-02-{10 + (row.Row / 4)}\n"
                    );
                var version = (await api.UploadAsync("history", "id,h,b,y,decided_at\n" + string.Concat(lines))).Is(
                    200
                )["policyVersion"];
                if (isUndone)
                    (await api.SendAsync("DELETE", $"{api.Path}/imports/{version}")).Is(200);
            }
        }
        for (var number = 0; number < 96; number++)
        {
            clock.Advance(TimeSpan.FromHours(2));
            var (id, b, h) = (
                $"c{number}",
                Math.Round(random.NextDouble(), 3),
                new[] { null, null, "low", "high" }[random.Next(4)]
            );
            var stakes = number % 3 == 0 ? new { gain = random.Next(1, 9), loss = random.Next(1, 9) } : null;
            var twin = h is null ? skipped : answered;
            var answer = await DecideAsync(mixed, id, h, b, stakes);
            Assert.Equal((await DecideAsync(twin, id, h ?? "only", b, stakes)).ToJsonString(), answer.ToJsonString());
            if (feedback == "full" || (int)answer["decision"] == 1)
                open.Add(([mixed, twin], id, random.NextDouble() < (h is null ? Math.Sqrt(b) : b)));
            if (open.Count < 12)
                continue;
            var due = open[random.Next(open.Count)];
            open.Remove(due);
            foreach (var api in due.Both)
            {
                (await api.FeedbackAsync(due.Id, due.Y)).Is(200);
                if (number % 7 == 0)
                    (await api.FeedbackAsync(due.Id, !due.Y, correct: true)).Is(200);
            }
        }
    }
}
