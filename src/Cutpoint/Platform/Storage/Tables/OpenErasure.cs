namespace Cutpoint.Platform.Storage.Tables;

/// <summary>An erasure that is not finished. Any process goes on with it, and the row goes with its last step.</summary>
internal sealed class OpenErasure
{
    /// <summary>Random.</summary>
    public required long Id { get; init; }

    public required long DeploymentId { get; init; }

    /// <summary>The entry of the audit trail that counts its cases.</summary>
    public required long AuditEventId { get; set; }

    /// <summary>It has one of these three.</summary>
    public string? Subject { get; init; }

    public string? InteractionId { get; init; }

    public long? DecidedBefore { get; init; }
}
