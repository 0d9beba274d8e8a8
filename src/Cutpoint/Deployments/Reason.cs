using System.Text.Json;
using Cutpoint.Core;

namespace Cutpoint.Deployments;

/// <summary>Why someone made a change, as a log entry's detail keeps it. A storage format.</summary>
internal static class Reason
{
    public const int MaxCharacters = 500;

    /// <summary>Null if it is empty.</summary>
    public static string? Checked(string? reason) =>
        string.IsNullOrWhiteSpace(reason) ? null : UserText.Check(reason.Trim(), MaxCharacters, "reason");

    /// <summary>The detail of an entry that has nothing else to say.</summary>
    public static string? ToJson(string? reason) => reason is null ? null : JsonSerializer.Serialize(new { reason });

    public static string? In(string? detail)
    {
        using var json = detail is null ? null : JsonDocument.Parse(detail);
        return json is not null && json.RootElement.TryGetProperty("reason", out var reason)
            ? reason.GetString()
            : null;
    }
}
