using System.Net.Http.Json;

namespace Cutpoint.Tests.Http;

public class SqliteBadInputTests() : BadInputTests(Engine.Sqlite);

public class PostgresBadInputTests() : BadInputTests(Engine.Postgres);

public abstract class BadInputTests(Engine engine)
{
    [Theory]
    [InlineData("/decide", """ "h":"low","b":85 """, "invalid_value", "b")]
    [InlineData("/decide", """ "h":"low","b":"NaN" """, "invalid_value", "b")]
    [InlineData("/decide", """ "h":"low","b":"0.5" """, "invalid_value", "b")]
    [InlineData("/decide", """ "h":"low","b":1e999 """, "invalid_value", "b")]
    [InlineData("/decide", """ "h":"low","b":null """, "invalid_value", "b")]
    [InlineData("/decide", """ "h":"low" """, "missing_field", "b")]
    [InlineData("/decide", """ "b":0.5 """, "missing_field", "h")]
    [InlineData("/decide", """ "h":"low","B":0.5 """, "unknown_field", "B")]
    [InlineData("/decide", """ "h":"low","b":0.5,"\u0062":0.6 """, "repeated_field", "b")]
    [InlineData("/decide", """ "h":"medium","b":0.5 """, "unknown_level", "h")]
    [InlineData("/decide", """ "h":75,"b":0.5 """, "invalid_value", "h")]
    [InlineData("/decide", """ "h":true,"b":0.5 """, "invalid_value", "h")]
    [InlineData("/decide", """ "h":"low","b":0.5,"id":"" """, "invalid_value", "id")]
    [InlineData("/decide", """ "h":"low","b":0.5,"id":7.5 """, "invalid_value", "id")]
    [InlineData("/decide", """ "h":"low","b":0.5,"id":"a\u0000" """, "invalid_value", "id")]
    [InlineData("/decide", """ "h":"low","b":0.5,"id":"\ud800" """, "invalid_value", "id")]
    [InlineData("/decide", """ "\ud800":1 """, "invalid_value", "body")]
    [InlineData("/decide", """ "h":[[[[[[[[1]]]]]]]] """, "invalid_json", "body")]
    [InlineData("/decide", """ "h": """, "invalid_json", "body")]
    [InlineData("/feedback", """ "id":"a" """, "missing_field", "y")]
    [InlineData("/feedback", """ "y":1 """, "missing_field", "id")]
    [InlineData("/feedback", """ "id":"a","y":-1 """, "invalid_value", "y")]
    [InlineData("/feedback", """ "id":"a","y":0.5 """, "invalid_value", "y")]
    [InlineData("/feedback", """ "id":"a","y":1e999 """, "invalid_value", "y")]
    [InlineData("/feedback", """ "id":"a","y":null """, "invalid_value", "y")]
    [InlineData("/feedback", """ "id":"a","y":1,"action":2 """, "invalid_value", "action")]
    public async Task A_bad_case_is_refused_by_name_and_stores_nothing(
        string route,
        string fields,
        string code,
        string field
    )
    {
        var api = await Services.DeploymentAsync(engine);
        await api.DecideAsync("a", "low", 0.5);

        (await api.SendAsync("POST", route, $$"""{"deployment":"{{api.Name}}",{{fields}}}""")).IsProblem(
            400,
            code,
            field
        );

        Assert.True((bool)Assert.Single(await api.InteractionsAsync())["pending"]);
    }

    [Theory]
    [InlineData("""{"levels":[]}""", "levels")]
    [InlineData("""{"levels":["a"," A"]}""", "levels")]
    [InlineData("""{"levels":["1","1.0"]}""", "levels")]
    [InlineData("""{"levels":["a",null]}""", "levels")]
    [InlineData("""{"levels":["a"," "]}""", "levels")]
    [InlineData("""{"levels":["a","b"],"edges":[0.3,0.6]}""", "edges")]
    [InlineData("""{"edges":[0.5,0.5,0.7]}""", "edges")]
    [InlineData("""{"edges":[25,50,75]}""", "edges")]
    [InlineData("""{"utility":{"truePositive":-1}}""", "utility")]
    [InlineData("""{"utility":{"truePositive":1e10}}""", "utility.truePositive")]
    [InlineData("""{"utility":{"truePositive":1e999}}""", "utility.truePositive")]
    [InlineData("""{"utility":{"truePositive":0.1234567}}""", "utility.truePositive")]
    [InlineData("""{"learner":"oracle"}""", "learner")]
    [InlineData("""{"feedback":"some"}""", "feedback")]
    [InlineData("[]", "body")]
    public async Task Bad_settings_create_nothing(string settings, string field)
    {
        var api = new Api(await Services.ServiceAsync(engine), "never");

        (await api.PutAsync(settings)).IsProblem(400, "invalid_value", field);

        (await api.GetAsync(api.Path)).IsProblem(404, "unknown_deployment");
    }

    [Theory]
    [InlineData("/policy?deploymnet=x", 400, "unknown_field")]
    [InlineData("/policy?deployment=a&deployment=b", 400, "repeated_field")]
    [InlineData("/policy?deployment=", 400, "invalid_value")]
    [InlineData("/policy?deployment=a%00", 400, "invalid_value")]
    [InlineData("/policy?version=x", 400, "invalid_value")]
    [InlineData("/policy?deployment=absent", 404, "unknown_deployment")]
    [InlineData("/deployments/default/interactions?limit=1001", 400, "invalid_value")]
    [InlineData("/deployments/default/interactions?cursor=x", 400, "invalid_value")]
    [InlineData("/deployments/default/interactions?from=01/02/2026", 400, "invalid_value")]
    [InlineData("/deployments/default/interactions?pending=maybe", 400, "invalid_value")]
    [InlineData("/deployments/default/interactions?id=%00", 400, "invalid_value")]
    [InlineData("/deployments/default/interactions/absent", 404, "unknown_id")]
    [InlineData("/deployments/default/counts?after=NaN", 400, "invalid_value")]
    [InlineData("/decide", 405, "method_not_allowed")]
    [InlineData("/absent", 404, "unknown_route")]
    public async Task A_bad_query_is_a_problem(string path, int status, string code) =>
        (await new Api(await Services.ServiceAsync(engine)).GetAsync(path)).IsProblem(status, code);

    [Fact]
    public async Task A_body_must_be_small_and_json()
    {
        var api = new Api(await Services.ServiceAsync(engine));
        var large = new { id = new string('x', 70_000) };

        (await api.SendAsync("POST", "/decide", large)).IsProblem(413, "too_large");
        (await api.SendAsync("POST", "/decide", JsonContent.Create(large))).IsProblem(413, "too_large");
        (await api.SendAsync("POST", "/decide", new StringContent("{}"))).IsProblem(415, "unsupported_media_type");
        (await api.SendAsync("POST", "/decide", "")).IsProblem(400, "invalid_json");
    }
}
