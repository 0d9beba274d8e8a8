namespace Cutpoint.Platform.Storage.Tables;

/// <summary>The numbers are stored.</summary>
internal enum AuditEventKind
{
    DeploymentDeleted = 0,
    KeyCreated = 1,
    KeyRevoked = 2,
    CasesErased = 3,
}

/// <summary>
/// Something that no deployment's log can keep. It is written in the transaction that does it, and never deleted.
/// </summary>
internal sealed class AuditEvent
{
    public long Id { get; set; }

    public required AuditEventKind Kind { get; init; }

    public required long CreatedAt { get; init; }

    public required string CreatedBy { get; init; }

    /// <summary>The one that was deleted, or the only one that the key may use.</summary>
    public required string? Deployment { get; init; }

    public long? DeploymentId { get; init; }

    public long? LogEntries { get; init; }

    /// <summary>Counted after the deletion has stopped all writes, and before the first row is erased.</summary>
    public long? Interactions { get; set; }

    public long? Outcomes { get; set; }

    public string? KeyId { get; init; }

    public int? Role { get; init; }

    /// <summary>A key's, or the reason for an erasure.</summary>
    public string? Label { get; init; }
}
