using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;

namespace Cutpoint.Tests.Http;

/// <summary>Outcomes by patient, and FHIR as record systems send it.</summary>
public class HospitalTests
{
    private static readonly DateTimeOffset Now = new(2026, 3, 10, 12, 0, 0, TimeSpan.Zero);

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task An_event_is_the_outcome_of_each_case_in_whose_horizon_it_falls(Engine engine)
    {
        using var store = new Store(engine);
        await using var service = await store.HostAsync(new FakeTimeProvider(Now));
        var api = await new Api(service, "ward").CreateAsync(new { horizonDays = 30 });
        const string Cases =
            "early,p1,2026-01-01\nedge,p1,2026-01-02\nsame,p1,2026-02-01T20:00Z\nlater,p1,2026-02-05\nother,p2,2026-01-01\nyoung,p3,2026-03-01\nlost,p4,2026-01-01\n";
        (
            await api.UploadAsync(
                "history?subject=subject&y=",
                "id,subject,decided_at,h,b\n" + Cases.Replace("\n", ",low,0.5\n")
            )
        ).Is(200);
        (await api.LoseAsync("lost", "2026-01-05")).Is(200);
        const string Events = "subject,y,outcome_at\np1,1,2026-02-01\np2,1,2026-03-01\nstranger,1,2026-02-01\n";
        async Task<string> IdsAsync(string query) =>
            string.Join(' ', (await api.InteractionsAsync(query)).Select(each => (string)each["id"]).Order());

        var preview = await api.UploadAsync("outcomes?by-subject=true&dry-run=true", Events);
        Assert.Equal("", await IdsAsync("pending=false"));
        var done = await api.UploadAsync("outcomes?by-subject=true", Events);

        Assert.All([preview, done], reply => Assert.Equal((4, 2, 0, 0, 2), reply.Tally()));
        Assert.Equal("""["stranger"]""", done["unmatchedSubjects"].ToJsonString());
        Assert.Equal("edge same", await IdsAsync("pending=false"));
        Assert.Equal(
            ("early later other", "young", "lost"),
            (await IdsAsync("status=overdue"), await IdsAsync("status=awaited"), await IdsAsync("status=lost"))
        );
        Assert.Equal("edge same", await IdsAsync("subject=p1&decidedFrom=2026-01-02&decidedTo=2026-02-02"));
        (await api.SendAsync("DELETE", $"{api.Path}/imports/{done["policyVersion"]}")).Is(200);
        Assert.Equal("", await IdsAsync("pending=false"));

        (
            await api.UploadAsync(
                "outcomes?by-subject=true&event=1",
                "subject,y,outcome_at\np1,1,2026-02-01\np2,0,2026-01-10\n"
            )
        ).Is(200);
        Assert.Equal((0, 1), ((int)(await api.CaseAsync("early"))["y"], (int)(await api.CaseAsync("edge"))["y"]));
        Assert.Equal("lost other", await IdsAsync("status=lost"));
        (await api.UploadAsync("outcomes?by-subject=true", "subject,y,outcome_at\np3,1,\n")).Is(400);
        (await new Api(service).UploadAsync("outcomes?by-subject=true", Events)).IsProblem(
            400,
            "invalid_value",
            "by-subject"
        );
    }

    [Theory]
    [InlineData(""" "effectiveDateTime":"2026-03" """, "0.4", null)]
    [InlineData(""" "effectiveDateTime":"2026","issued":"2026-03-10T08:00:00Z" """, "0.4", null)]
    [InlineData(""" "effectiveDateTime":"2026","issued":"2026-01-10T08:00:00Z" """, null, "too_old")]
    [InlineData(""" "effectiveDateTime":"2026-02" """, null, "too_old")]
    [InlineData(""" "effectiveDateTime":"2026-03-20" """, null, "in_the_future")]
    [InlineData(""" "effectiveDateTime":"2026-03-10","valueQuantity":{"value":0.8,"code":"%{risk}"} """, "0.008", null)]
    [InlineData(
        """ "effectiveDateTime":"2026-03-10","valueQuantity":{"value":0.8,"comparator":"<"} """,
        null,
        "no_number"
    )]
    [InlineData(""" "effectiveDateTime":"2026-03-10","status":"cancelled" """, null, "not_current")]
    [InlineData(""" "effectiveDateTime":"2026-03-10","subject":{"reference":"Patient/p2"} """, null, "other_patient")]
    [InlineData(""" "effectiveDateTime":"2026-03-10","code":{"coding":[{"code":"other"}]} """, null, "other_code")]
    public async Task Each_legal_form_gets_its_card_or_a_stated_reason(string fields, string b, string reason)
    {
        await using var ward = await Ward.StartAsync();

        Assert.Equal(b, await ward.ScoreShownAsync(Bundle(Observation(fields))));
        Assert.Equal(reason, (string)(await ward.MissedAsync()).SingleOrDefault()?["reason"]);
    }

    [Fact]
    public async Task The_newest_score_wins_however_it_is_sent()
    {
        await using var ward = await Ward.StartAsync();
        JsonObject Scored(string id, double value, string time, string issued = "2026-03-10T00:00:00Z") =>
            Observation(
                $$""" "id":"{{id}}","effectiveDateTime":"{{time}}","issued":"{{issued}}","valueQuantity":{"value":{{value}}} """
            );
        var oldestFirst = Bundle(Scored("e", 0.5, "2026-03-10T01:00:00Z"), Scored("f", 0.6, "2026-03-10T02:00:00Z"));

        Assert.Equal(
            "0.1",
            await ward.ScoreShownAsync(
                Bundle(Scored("a", 0.1, "2026-03-10", "2026-03-10T09:00:00Z"), Scored("b", 0.2, "2026-03-10"))
            )
        );
        Assert.Equal(
            "0.3",
            await ward.ScoreShownAsync(
                Bundle(Scored("d", 0.4, "2026-03-10T08:00:00Z"), Scored("c", 0.3, "2026-03-10", "2026-03-10T09:00:00Z"))
            )
        );
        Assert.Equal("0.6", await ward.ScoreShownAsync(oldestFirst));
        Assert.Equal("0.7", await ward.ScoreShownAsync(Bundle(Scored(new string('x', 300), 0.7, "2026-03-10"))));
        oldestFirst["link"] = JsonNode.Parse("""[{"relation":"next","url":"https://records.example.org/more"}]""");
        Assert.Null(await ward.ScoreShownAsync(oldestFirst));
        Assert.Equal("newest_not_sent", (string)Assert.Single(await ward.MissedAsync())["reason"]);
    }

    [Fact]
    public async Task A_server_without_risk_assessments_and_with_keys_of_its_own_is_answered()
    {
        await using var ward = await Ward.StartAsync();
        var unsupported = JsonNode.Parse(
            """{"resourceType":"OperationOutcome","issue":[{"severity":"error","code":"not-supported"}]}"""
        );

        (await ward.CallAsync(new JsonObject { ["riskAssessments"] = unsupported, ["observations"] = Bundle() })).Is(
            200
        );
        (await ward.CallAsync(new JsonObject { ["sepsisScores"] = Bundle() })).Is(200);
        (await ward.CallAsync([])).Is(412);

        Assert.Equal(
            [("no_score", 2), ("prefetch_missing", 1)],
            (await ward.MissedAsync()).Select(each => ((string)each["reason"], (int)each["calls"]))
        );
    }

    [Fact]
    public async Task Once_a_score_is_over_1_the_smaller_ones_get_no_card_until_the_scale_is_set()
    {
        await using var ward = await Ward.StartAsync();
        JsonObject Of(string quantity) =>
            Bundle(
                Observation(
                    $$""" "id":"{{Guid.NewGuid()}}","effectiveDateTime":"2026-03-10","valueQuantity":{{quantity}} """
                )
            );

        (await ward.CallAsync(new JsonObject { ["observations"] = Of("""{"value":12.25}""") })).Is(400);

        Assert.Null(await ward.ScoreShownAsync(Of("""{"value":0.8}""")));
        Assert.Equal("0.3", await ward.ScoreShownAsync(Of("""{"value":30,"code":"%"}""")));
        Assert.DoesNotMatch(@"12\.25|p1|[0-9a-f]{8}-", (await ward.MissedAsync()).ToJsonString());
        (await ward.Api.PutAsync(RecordSystem.Offered(percent: true))).Is(200);
        Assert.Equal("0.008", await ward.ScoreShownAsync(Of("""{"value":0.8}""")));
    }

    [Fact]
    public async Task A_score_that_was_shown_under_another_time_is_not_answered_blind_and_a_colleague_is_not_told_it_was_theirs()
    {
        await using var ward = await Ward.StartAsync();
        JsonObject At(int hour) => Bundle(Observation($""" "effectiveDateTime":"2026-03-10T0{hour}:00:00Z" """));

        await ward.ScoreShownAsync(At(1), patient: "p1");
        await ward.ScoreShownAsync(At(2), patient: "Patient/p1");
        var card = (await ward.CallAsync(new JsonObject { ["observations"] = At(2) }))["cards"][0];

        Assert.Equal(
            [false, true],
            (await ward.Api.InteractionsAsync("subject=p1")).Select(each => (bool)each["blind"]).Order()
        );
        Assert.All(
            [(string)card["detail"], (await Link.OpenAsync(ward.Api.Service, (string)card["links"][0]["url"])).Text],
            text => Assert.DoesNotContain("your confidence", text, StringComparison.OrdinalIgnoreCase)
        );
    }

    private static JsonObject Bundle(params JsonObject[] resources) =>
        new()
        {
            ["resourceType"] = "Bundle",
            ["entry"] = new JsonArray([.. resources.Select(each => new JsonObject { ["resource"] = each })]),
        };

    private static JsonObject Observation(string fields)
    {
        var resource = JsonNode
            .Parse(
                """
                {"resourceType":"Observation","id":"o1","status":"final","subject":{"reference":"Patient/p1"},
                 "code":{"coding":[{"system":"http://example.org/models","code":"sepsis"}]},"valueQuantity":{"value":0.4}}
                """
            )
            .AsObject();
        foreach (var (name, value) in JsonNode.Parse($"{{{fields}}}").AsObject())
            resource[name] = value.DeepClone();
        return resource;
    }

    private sealed record Ward(Store Store, Api Api) : IAsyncDisposable
    {
        public static async Task<Ward> StartAsync()
        {
            var store = new Store(Engine.Sqlite);
            return new(
                store,
                await new Api(await store.HostAsync(new FakeTimeProvider(Now)), "sepsis").CreateAsync(
                    RecordSystem.Offered()
                )
            );
        }

        public Task<Reply> CallAsync(JsonObject prefetch, string patient = "p1")
        {
            var call = RecordSystem.CallWith(prefetch.DeepClone());
            call["context"]["patientId"] = patient;
            return Api.SendAsync("POST", "/cds-services/sepsis", call.ToJsonString());
        }

        /// <summary>Answers the card, and gives the b of its case; null if there was no card.</summary>
        public async Task<string> ScoreShownAsync(JsonObject observations, string patient = "p1")
        {
            var reply = (await CallAsync(new JsonObject { ["observations"] = observations.DeepClone() }, patient)).Is(
                200
            );
            if (reply["cards"].AsArray().SingleOrDefault() is not { } card)
                return null;
            var before = (await Api.InteractionsAsync()).Select(each => (string)each["id"]).ToList();
            (await Link.PostAsync(Api.Service, (string)card["links"][0]["url"], ("h", "low"))).Is(200);
            return $"{(await Api.InteractionsAsync()).Single(each => !before.Contains((string)each["id"]))["b"]}";
        }

        public async Task<JsonArray> MissedAsync() =>
            (await Api.GetAsync($"{Api.Path}/missed-cards")).Is(200)["items"].AsArray();

        public async ValueTask DisposeAsync()
        {
            await Api.Service.DisposeAsync();
            Store.Dispose();
        }
    }
}
