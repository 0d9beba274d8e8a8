namespace Cutpoint.Platform.Storage.Tables;

/// <summary>How often CDS Hooks calls got no card for one reason.</summary>
internal sealed class MissedCard
{
    public required long DeploymentId { get; init; }

    public required string Reason { get; init; }

    /// <summary>The CDS Hooks settings as text. Under others, the count starts again.</summary>
    public required string Settings { get; init; }

    public required long Calls { get; init; }

    public required long LastAt { get; init; }

    /// <summary>Of the last. It has nothing of the patient or of the score.</summary>
    public required string Example { get; init; }
}
