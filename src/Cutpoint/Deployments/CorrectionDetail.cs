using System.Text.Json;

namespace Cutpoint.Deployments;

/// <summary>Of a correction that kept the date of the outcome before it. A storage format.</summary>
/// <param name="ReportedAt">The date that it gets if that outcome's file is undone.</param>
internal sealed record CorrectionDetail(DateTime? ReportedAt)
{
    public static CorrectionDetail FromJson(string? json) =>
        JsonSerializer.Deserialize<CorrectionDetail>(json ?? "{}", JsonSerializerOptions.Web)!;

    public string ToJson() => JsonSerializer.Serialize(this, JsonSerializerOptions.Web);
}
