using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Hl7.Fhir.Model;
using Microsoft.IdentityModel.Tokens;
using static Cutpoint.Tests.Support.RecordSystem;
using Task = System.Threading.Tasks.Task;

namespace Cutpoint.Tests.Http;

public class CdsHooksTests
{
    [Fact]
    public async Task Discovery_lists_only_what_is_offered_with_queries_that_fhir_can_parse()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = await new Api(service, "sepsis").CreateAsync(Offered());

        var offered = Assert.Single(Conforming(await api.GetAsync("/cds-services"))["services"].AsArray());

        Assert.Equal(("sepsis", "patient-view"), ((string)offered["id"], (string)offered["hook"]));
        var query = ((string)offered["prefetch"]["observations"])
            .Replace("{{context.patientId}}", PatientId)
            .Split('?')[1];
        var search = Hl7.Fhir.Rest.SearchParams.FromUriParamList(Hl7.Fhir.Rest.UriParamList.FromQueryString(query));
        Assert.Equal([PatientId, ModelCode], search.Parameters.Select(each => each.Item2));
        (await api.PutAsync("""{"cdsHooks":{}}""")).Is(200);
        Assert.Empty((await api.GetAsync("/cds-services"))["services"].AsArray());
        (await CallAsync(api, Call(Risk(0.6m)))).IsProblem(404, "unknown_deployment");
    }

    [Fact]
    public async Task One_score_is_one_case_whose_card_says_nothing_of_it_until_someone_has_answered()
    {
        using var store = new Store(Engine.Postgres);
        await using var service = await store.HostAsync();
        var api = await new Api(service, "sepsis").CreateAsync(Offered());
        (await api.PutAsync(new { words = new { decision1 = "[Treat](x) *now*" } })).Is(200);
        var score = Risk(0.6m);

        var high = await CardAsync(api, score, Risk(0.9m, hoursAgo: 5, id: "older"));
        var low = await CardAsync(api, Risk(0.01m, id: "r2"));
        Assert.Equal(high.ToJsonString().Replace(LinkIn(high), ""), low.ToJsonString().Replace(LinkIn(low), ""));
        Assert.Empty(await api.InteractionsAsync());

        await Link.PostAsync(service, LinkIn(high), ("h", "low"));
        await Link.PostAsync(service, LinkIn(await CardAsync(api, score)), ("h", "high"));
        await Link.PostAsync(service, LinkIn(high), ("deed", "1"));

        var later = await CardAsync(api, score);
        Assert.Equal("Recommended: [Treat](x) *now*", (string)later["summary"]);
        Assert.Contains(
            @"The model said 60%, which is above the threshold of 50% when the recorded confidence is “low”. The decision on record is “\[Treat\](x) \*now\*”",
            (string)later["detail"]
        );
        var stored = Assert.Single(await api.InteractionsAsync());
        Assert.Matches(@"^RiskAssessment\.r1\.\d{8}T\d{6}Z$", (string)stored["id"]);
        Assert.DoesNotMatch("90210|Test Patient", await store.ToolAsync("pg_dump"));

        score.Prediction[0].Probability = new FhirDecimal(0.2m);
        Assert.EndsWith("(on a score that has since changed)", (string)(await CardAsync(api, score))["summary"]);
        Assert.StartsWith("How likely", (string)(await CardAsync(api, Risk(0.2m, hoursAgo: 0)))["summary"]);
    }

    [Fact]
    public async Task A_score_is_read_by_its_unit_and_by_the_settings()
    {
        var several = Risk(0.9m);
        several.Prediction.Add(
            new() { Outcome = Concept("http://example.org/outcomes|death"), Probability = new FhirDecimal(0.25m) }
        );
        var byCode = Risk(0.4m);
        (byCode.Code, byCode.Method) = (byCode.Method, null);
        (object Settings, Resource Score, double B)[] cases =
        [
            (Offered(), Observed(0.8m, "%"), 0.008),
            (Offered(percent: true), Observed(0.8m, "1"), 0.8),
            (Offered(percent: true), Risk(0.8m), 0.008),
            (Offered(complement: true), Observed(30, "%"), 0.7),
            (Offered(outcome: "death"), several, 0.25),
            (Offered(), byCode, 0.4),
        ];
        foreach (var (settings, score, b) in cases)
        {
            var api = await Services.DeploymentAsync(Engine.Sqlite, settings);
            await Link.PostAsync(api.Service, LinkIn(await CardAsync(api, score)), ("h", "low"));
            Assert.Equal(b, (double)Assert.Single(await api.InteractionsAsync())["b"]);
        }

        var plain = await Services.DeploymentAsync(Engine.Sqlite, Offered());
        foreach (
            var (score, says) in new (Resource, string)[]
            {
                (Risk(62), "cdsHooks.percent"),
                (several, "cdsHooks.outcome"),
                (Observed(0.5m, "mmol/L"), "'mmol/L'"),
            }
        )
        {
            Assert.Contains(
                says,
                (string)(await CallAsync(plain, Call(score))).IsProblem(400, "invalid_value")["detail"]
            );
        }
    }

    [Fact]
    public async Task No_current_score_gives_no_card_and_no_prefetch_gives_412()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, Offered());
        RiskAssessment With(Action<RiskAssessment> change)
        {
            var score = Risk(0.6m);
            change(score);
            return score;
        }

        JsonObject[] withoutCard =
        [
            Call(),
            CallWith(new JsonObject { ["observations"] = null }),
            Call(Risk(0.6m, hoursAgo: 25)),
            Call(With(score => score.Status = ObservationStatus.EnteredInError), Risk(0.3m, hoursAgo: 2, id: "older")),
            Call(With(score => score.Status = ObservationStatus.Cancelled)),
            Call(With(score => score.Method = Concept("http://example.org/others|sepsis"))),
            Call(With(score => score.Subject = new ResourceReference("Patient/another"))),
            Call(With(score => score.Prediction = [])),
        ];
        foreach (var call in withoutCard)
            Assert.Equal("""{"cards":[]}""", (await CallAsync(api, call)).Is(200).Text);

        var failure = new OperationOutcome
        {
            Issue =
            [
                new() { Severity = OperationOutcome.IssueSeverity.Error, Code = OperationOutcome.IssueType.Timeout },
            ],
        };
        JsonNode[] missing =
        [
            null,
            new JsonObject(),
            new JsonObject { ["patient"] = null },
            new JsonObject { ["observations"] = Found(), ["riskAssessments"] = Found(failure) },
        ];
        foreach (var prefetch in missing)
            (await CallAsync(api, CallWith(prefetch))).IsProblem(412, "prefetch_missing");
    }

    [Theory]
    [InlineData("""{"hook":"order-sign","hookInstance":"1","context":{"patientId":"1"}}""", "hook")]
    [InlineData("""{"hook":"patient-view","context":{"patientId":"1"}}""", "hookInstance")]
    [InlineData("""{"hook":"patient-view","hookInstance":"1","context":[]}""", "context.patientId")]
    [InlineData("[]", "context.patientId")]
    public async Task A_bad_call_is_named(string call, string field)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, Offered());

        Assert.Equal(field, (string)(await api.SendAsync("POST", $"/cds-services/{api.Name}", call)).Is(400)["field"]);
    }

    [Fact]
    public async Task A_bundle_may_have_megabytes_but_not_without_end()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, Offered());
        Resource[] Scores(int count) =>
            [.. Enumerable.Range(0, count).Select(age => Risk(0.5m, hoursAgo: age, id: $"r{age}"))];

        await CardAsync(api, Scores(6000));
        (await CallAsync(api, Call(Scores(16_000)))).IsProblem(413, "too_large");
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task A_client_is_trusted_by_the_keys_in_the_settings_for_one_call_to_one_address(Engine engine)
    {
        const string Base = "https://cutpoint.example.org/cds";
        await using var records = new RecordSystem();
        await using var stranger = new RecordSystem();
        using var store = new Store(engine);
        var key = await store.KeyAsync("admin");
        store.Settings["Cutpoint__PublicUrl"] = Base;
        store.Settings["Cutpoint__CdsClients__0__Issuer"] = records.Url;
        store.Settings["Cutpoint__CdsClients__0__KeySet"] =
            engine == Engine.Sqlite ? store.Write("keys.json", records.KeySet) : $"{records.Url}/keys";
        store.Settings["Cutpoint__CdsClients__0__Deployments"] = "sepsis";
        await using var first = await store.HostAsync();
        await using var second = await store.HostAsync();
        var admin = await new Api(first, "sepsis", key).CreateAsync(Offered());
        await new Api(first, "other", key).CreateAsync(Offered());
        const string Audience = $"{Base}/cds-services/sepsis";
        var call = Call(Risk(0.6m));
        call["fhirServer"] = $"{records.Url}/stray/fhir";
        async Task<int> StatusAsync(string token, Listener service = null) =>
            (await CallAsync(new Api(service ?? first, "sepsis", token), call)).Status;

        var once = records.Token(Audience);
        Assert.Equal([200, 401], (await Task.WhenAll(StatusAsync(once), StatusAsync(once, second))).Order());
        Assert.Equal(200, await StatusAsync(records.Token(Audience, "RS384")));
        Assert.StartsWith($"{Base}/case/sepsis/", LinkIn(await CardAsync(admin, Risk(0.6m))));
        string[] refused =
        [
            null,
            records.Token($"{Base}/cds-services"),
            records.Token(Audience, change: token =>
                (token.IssuedAt, token.NotBefore, token.Expires) = (
                    DateTime.UtcNow.AddMinutes(-9),
                    DateTime.UtcNow.AddMinutes(-9),
                    DateTime.UtcNow.AddMinutes(-4)
                )
            ),
            records.Token(Audience, change: token => token.Claims = null),
            records.Token(Audience, change: token => token.SigningCredentials = null),
            records.Token(Audience, change: token =>
                token.SigningCredentials = new(
                    new SymmetricSecurityKey(SHA512.HashData("a"u8)) { KeyId = "rsa" },
                    "HS384"
                )
            ),
            stranger.Token(Audience),
            stranger.Token(Audience, change: token => token.Issuer = records.Url),
        ];
        foreach (var token in refused)
            Assert.Equal(401, await StatusAsync(token));

        (await CallAsync(new Api(first, "other", records.Token($"{Base}/cds-services/other")), call)).IsProblem(
            403,
            "wrong_deployment"
        );
        (await new Api(first, "sepsis", records.Token($"{Base}/decide")).DecideAsync("a", "low", 0.5)).Is(401);
        Assert.Single(
            (await new Api(first, Key: records.Token($"{Base}/cds-services")).GetAsync("/cds-services"))
                .Is(200)["services"]
                .AsArray()
        );
        Assert.Equal(0, records.StrayRequests + stranger.StrayRequests);
    }

    [Fact]
    public async Task Outside_the_band_the_card_has_the_advice_and_inside_it_can_be_skipped()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = await new Api(service, "sepsis").CreateAsync(Offered());
        (await api.PutAsync("""{"askBetween":[0.3,0.7],"askOutside":0}""")).Is(200);
        var (far, near) = (Risk(0.9m), Risk(0.6m, id: "r2"));

        var advice = await CardAsync(api, far);
        var question = await CardAsync(api, near);

        Assert.StartsWith("Recommended:", (string)advice["summary"]);
        Assert.Equal((string)advice["detail"], (string)(await CardAsync(api, far))["detail"]);
        Assert.Null(Assert.Single(await api.InteractionsAsync())["level"]);
        Assert.Contains("skipped", (string)question["detail"]);
        (await Link.PostAsync(service, LinkIn(question), ("skipped", "1"))).Is(200);
        Assert.StartsWith("Recommended:", (string)(await CardAsync(api, near))["summary"]);
    }

    private static Task<Reply> CallAsync(Api api, JsonObject call) =>
        api.SendAsync("POST", $"/cds-services/{api.Name}", call.ToJsonString());

    private static string LinkIn(JsonNode card) => (string)card["links"][0]["url"];

    private static async Task<JsonNode> CardAsync(Api api, params Resource[] scores)
    {
        var card = Assert.Single(Conforming(await CallAsync(api, Call(scores)))["cards"].AsArray());
        Assert.InRange(((string)card["summary"]).Length, 1, 139);
        Assert.Equal(
            ("info", "Cutpoint", "absolute"),
            ((string)card["indicator"], (string)card["source"]["label"], (string)card["links"][0]["type"])
        );
        Assert.True(Uri.IsWellFormedUriString(LinkIn(card), UriKind.Absolute));
        return card;
    }

    /// <summary>The specification forbids null and empty values.</summary>
    private static JsonNode Conforming(Reply reply)
    {
        Assert.DoesNotMatch(""":(null|""|\[\]|\{\})""", reply.Is(200).Text);
        Assert.Equal("application/json", reply.Message.Content.Headers.ContentType.MediaType);
        return reply.Json;
    }
}
