namespace Cutpoint.Platform.Storage.Tables;

/// <summary>
/// A key with which ASP.NET Core protects the console's cookies, kept here so that all replicas share it.
/// </summary>
internal sealed class CookieKey
{
    /// <summary>Days since 1970. One key a day at most, so replicas that start together settle on the same.</summary>
    public required int Id { get; init; }

    public required string Xml { get; init; }
}
