namespace Cutpoint.Platform.Storage.Tables;

/// <summary>A CDS Hooks client's token that has been accepted, and must not be again; or the links of an erased case or subject.</summary>
internal sealed class UsedToken
{
    /// <summary>A hash of its issuer and its `jti`, or a keyed one of the id or the subject.</summary>
    public required string Id { get; init; }

    public required long ExpiresAt { get; init; }
}
