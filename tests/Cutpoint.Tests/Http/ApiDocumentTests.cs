using System.Globalization;

namespace Cutpoint.Tests.Http;

public class ApiDocumentTests
{
    [Fact]
    public async Task The_committed_document_is_the_served_one()
    {
        var served =
            (await new Api(await Services.ServiceAsync(Engine.Sqlite)).GetAsync("/openapi/v1.json"))
                .Is(200)
                .Text.ReplaceLineEndings("\n") + "\n";
        var path = Path.Combine(Needs.Repository, "docs", "openapi.json");
        if (Environment.GetEnvironmentVariable("CUTPOINT_UPDATE_OPENAPI") == "1")
            await File.WriteAllTextAsync(path, served);

        Assert.True(
            served == await File.ReadAllTextAsync(path),
            "docs/openapi.json has drifted. Run this test with CUTPOINT_UPDATE_OPENAPI=1 and review the change."
        );
    }

    [Fact]
    public async Task The_examples_are_accepted_and_have_the_fields_of_real_answers()
    {
        var api = new Api(await Services.ServiceAsync(Engine.Sqlite));
        var schemas = (await api.GetAsync("/openapi/v1.json"))["components"]["schemas"];

        (string Schema, Reply Reply)[] answers =
        [
            (
                "DecideResponse",
                await api.SendAsync("POST", "/decide", schemas["DecideRequest"]["example"].ToJsonString())
            ),
            (
                "FeedbackResponse",
                await api.SendAsync("POST", "/feedback", schemas["FeedbackRequest"]["example"].ToJsonString())
            ),
            ("PolicyView", await api.PolicyAsync()),
        ];
        (await api.SendAsync("PUT", "/deployments/example", schemas["SettingsRequest"]["example"].ToJsonString())).Is(
            201
        );

        foreach (var (schema, reply) in answers)
        {
            Assert.Equal(
                reply.Is(200).Json.AsObject().Select(field => field.Key),
                schemas[schema]["example"].AsObject().Select(field => field.Key)
            );
        }

        Assert.Contains("swagger-ui", (await api.GetAsync("/swagger/index.html")).Is(200).Text);
    }

    [Fact]
    public async Task Each_error_has_an_example_of_its_own_status_that_the_route_really_gives()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = await new Api(service, "sepsis").CreateAsync();
        (await api.UploadAsync("history", "id,h,b,y\ncase-1042,low,0.5,1\n")).Is(200);
        var paths = (await api.GetAsync("/openapi/v1.json"))["paths"].AsObject();
        var examples = (
            from path in paths
            from method in path.Value.AsObject()
            from response in method.Value["responses"].AsObject()
            where string.CompareOrdinal(response.Key, "400") >= 0
            select KeyValuePair.Create(
                ((string)method.Value["operationId"], int.Parse(response.Key, CultureInfo.InvariantCulture)),
                response.Value["content"]["application/problem+json"]["example"]
            )
        ).ToDictionary();

        (string Operation, Reply Reply)[] real =
        [
            ("decide", await api.DecideAsync("case-1042", "low", 0.5)),
            ("decide", await api.SendAsync("POST", "/decide", new StringContent("{}"))),
            ("feedback", await api.FeedbackAsync("case-1042", 0)),
            ("recordLoss", await api.LoseAsync("case-1042", $"{DateTime.UtcNow:O}")),
            ("importOutcomes", await api.UploadAsync("outcomes", "id,y\ncase-1042,0\n")),
            ("importHistory", await api.UploadAsync("history", "id,h,b,y\ncase-1042,low,0.5,0\n")),
            ("importScores", await api.UploadAsync("scores?model=v2", "id,b\ncase-1042,0.1\ncase-1042,0.2\n")),
            ("putDeployment", await api.PutAsync("""{"levels":["a","b"]}""")),
            ("deleteDeployment", await api.SendAsync("DELETE", api.Path)),
            ("getBacktest", await api.GetAsync("/backtests/none")),
            ("revokeKey", await api.SendAsync("DELETE", "/keys/none")),
        ];

        Assert.All(examples, each => Assert.Equal(each.Key.Item2, (int)each.Value["status"]));
        foreach (var (operation, reply) in real)
        {
            var example = examples[(operation, reply.Status)];
            Assert.Equal((string)reply["code"], (string)example["code"]);
            Assert.StartsWith((string)example["detail"], (string)reply["detail"]);
        }
    }
}
