namespace Cutpoint.Platform.Storage.Tables;

/// <summary>What the issuer called someone when they last signed in, since the record has only their subject.</summary>
internal sealed class Person
{
    /// <summary>As a caller.</summary>
    public required string Id { get; init; }

    public required string Name { get; init; }
}
