using System.Text.Json;
using Cutpoint.Core.Switching;

namespace Cutpoint.Deployments;

/// <summary>A file of a model's scores, its undoing, or a new conversion to that model's scale. A storage format.</summary>
internal sealed record ScoresDetail(string Model)
{
    /// <summary>How many scores the file added or changed.</summary>
    public int? Rows { get; init; }

    /// <summary>The version that the file had made.</summary>
    public long? Undone { get; init; }

    public string? Reason { get; init; }

    public Conversion? Conversion { get; init; }

    /// <summary>Of all cases. Null if the deployment has never learned for that model, so that none counts otherwise.</summary>
    public CensusDetail? Census { get; init; }

    public static ScoresDetail FromJson(string json) =>
        JsonSerializer.Deserialize<ScoresDetail>(json, PinDetail.WithoutNulls)!;

    public string ToJson() => JsonSerializer.Serialize(this, PinDetail.WithoutNulls);
}
