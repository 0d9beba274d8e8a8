using System.Text.Json;
using System.Text.Json.Serialization;

namespace Cutpoint.Deployments;

/// <summary>A pin, or a proposal for a second person to approve, as its log entry keeps it. A storage format.</summary>
/// <param name="Version">Null in a proposal to stop requiring approval.</param>
/// <param name="ProposedBy">Set in a proposal, and in the pin that approved it.</param>
/// <param name="Terms">Set where <paramref name="ProposedBy"/> is, beside a version. Release 1.1.0 kept none.</param>
/// <param name="ApprovalReason">The approver's, where <paramref name="Reason"/> is the proposer's.</param>
internal sealed record PinDetail(
    long? Version,
    string? Reason = null,
    string? ProposedBy = null,
    ApprovalTerms? Terms = null,
    string? ApprovalReason = null
)
{
    public static readonly JsonSerializerOptions WithoutNulls = new(JsonSerializerOptions.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public static PinDetail FromJson(string json) => JsonSerializer.Deserialize<PinDetail>(json, WithoutNulls)!;

    public string ToJson() => JsonSerializer.Serialize(this, WithoutNulls);
}

/// <summary>A proposal that waits for approval.</summary>
/// <param name="Id">The version of its entry.</param>
internal sealed record Proposal(long Id, long At, PinDetail Detail);
