using System.Text.Json;
using System.Text.Json.Serialization;

namespace Cutpoint.Platform.Storage.Tables;

/// <summary>All of a case's scores.</summary>
/// <param name="Model">With <paramref name="B"/>, its own, as in <see cref="Interaction.Model"/>.</param>
/// <param name="Others">As in <see cref="Interaction.Scores"/>.</param>
internal readonly record struct CaseScores(int Model, int B, string? Others);

/// <summary>Another model's score for a case. A storage format.</summary>
/// <param name="B">In millionths.</param>
/// <param name="File">The import that it came with, and without which it does not hold. Null if it came with the call.</param>
internal sealed record OtherScore(
    string Model,
    int B,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] long? File = null
)
{
    public static OtherScore[] FromJson(string? json) =>
        json is null ? [] : JsonSerializer.Deserialize<OtherScore[]>(json, JsonSerializerOptions.Web)!;

    public static string? ToJson(IReadOnlyList<OtherScore> scores) =>
        scores is [] ? null : JsonSerializer.Serialize(scores, JsonSerializerOptions.Web);
}
