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
}
