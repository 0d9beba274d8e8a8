using System.Text.Json;

namespace Cutpoint.Deployments;

/// <summary>A pin as its log entry keeps it. A storage format.</summary>
internal sealed record PinDetail(long Version)
{
    public static PinDetail FromJson(string json) =>
        JsonSerializer.Deserialize<PinDetail>(json, JsonSerializerOptions.Web)!;

    public string ToJson() => JsonSerializer.Serialize(this, JsonSerializerOptions.Web);
}
