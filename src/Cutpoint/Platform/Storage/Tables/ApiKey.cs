namespace Cutpoint.Platform.Storage.Tables;

/// <summary>A key is never deleted: the record names it, and its row keeps the service from opening again.</summary>
internal sealed class ApiKey
{
    /// <summary>The start of the hash.</summary>
    public required string Id { get; init; }

    /// <summary>SHA-256, in hexadecimal. Keys are random, so they need no salt or slow hash.</summary>
    public required string Hash { get; init; }

    /// <summary>The number of one of the roles.</summary>
    public required int Role { get; init; }

    public required string? Deployment { get; init; }

    public required string Label { get; init; }

    public required long CreatedAt { get; init; }

    public long? RevokedAt { get; set; }
}
