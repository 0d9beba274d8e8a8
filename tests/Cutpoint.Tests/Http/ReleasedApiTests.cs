using System.Text.Json.Nodes;

namespace Cutpoint.Tests.Http;

/// <summary>A program written against a released OpenAPI document keeps working.</summary>
public class ReleasedApiTests
{
    private static readonly string[] Prose = ["summary", "description", "example", "tags", "info"];

    public static TheoryData<string> Releases => [.. Directory.GetDirectories(Store.Formats).Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task Every_released_route_parameter_and_field_is_still_served(string release)
    {
        var served = await new Api(await Services.ServiceAsync(Engine.Sqlite)).GetAsync("/openapi/v1.json");

        Assert.Empty(Breaks(Released(release), served.Is(200).Json));
    }

    [Theory]
    [InlineData("\"/feedback\"", "\"/outcome\"")]
    [InlineData("\"skip-invalid\"", "\"skipInvalid\"")]
    [InlineData("\"description\": {", "\"note\": {")]
    [InlineData("\"int64\"", "\"int32\"")]
    [InlineData("\"name\": \"force\",", "\"name\": \"force\", \"required\": true,")]
    [InlineData("\"SettingsRequest\": {", "\"SettingsRequest\": { \"required\": [\"learner\"],")]
    public void A_renamed_retyped_or_newly_required_part_is_found(string before, string after)
    {
        var changed = JsonNode.Parse(File.ReadAllText(PathOf("1.0.0")).Replace(before, after));

        Assert.NotEmpty(Breaks(Released("1.0.0"), changed));
    }

    private static string PathOf(string release) => Path.Combine(Store.Formats, release, "openapi.json");

    private static JsonNode Released(string release) => JsonNode.Parse(File.ReadAllText(PathOf(release)));

    private static IEnumerable<string> Breaks(JsonNode released, JsonNode served)
    {
        var promised = Facts(released, "").ToHashSet();
        var given = Facts(served, "").ToHashSet();
        var newDemands = given.Except(promised).Where(fact => IsDemandOnOldCallers(fact, promised));

        // A caller that still sends what is no longer required is served as before.
        var lost = promised.Except(given).Where(fact => !IsDemandOnOldCallers(fact, promised));
        return [.. lost.Select(fact => $"gone: {fact}"), .. newDemands.Select(fact => $"new: {fact}")];
    }

    /// <summary>Something required of a route or a request body that was there before.</summary>
    private static bool IsDemandOnOldCallers(string fact, HashSet<string> promised)
    {
        var steps = fact.Split(' ');
        var isRequest =
            steps is [_, "paths", ..]
            || steps is [_, "components", "schemas", var schema, ..]
                && schema.EndsWith("Request", StringComparison.Ordinal);
        return isRequest && steps.Contains("required") && promised.Contains(string.Join(' ', steps.Take(4)));
    }

    /// <summary>
    /// The path to every part of the document, and each value after its path. Parameters go by their names, not their
    /// places.
    /// </summary>
    private static IEnumerable<string> Facts(JsonNode node, string path)
    {
        var isFieldList = path.EndsWith(" properties", StringComparison.Ordinal);
        var inner = node switch
        {
            JsonObject fields => fields
                .Where(field => isFieldList || !Prose.Contains(field.Key))
                .SelectMany(field => Facts(field.Value, $"{path} {field.Key}")),
            JsonArray items => items.SelectMany(item =>
                Facts(item, item is JsonObject named ? $"{path} [{named["name"]}]" : path)
            ),
            _ => [$"{path} = {node?.ToJsonString()}"],
        };
        return inner.Prepend(path);
    }
}
