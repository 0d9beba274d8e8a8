namespace Cutpoint.Platform.Storage;

/// <summary>Times are stored as microseconds since 1970 in UTC, which both databases keep and order alike.</summary>
internal static class Timestamp
{
    /// <summary>By this machine's own clock. Cases are dated by <see cref="Of"/>.</summary>
    public static long Now => From(DateTime.UtcNow);

    public static long Of(TimeProvider clock) => From(clock.GetUtcNow().UtcDateTime);

    public static long From(DateTime utc) => (utc - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    public static DateTime ToUtc(long timestamp) =>
        DateTime.UnixEpoch.AddTicks(timestamp * TimeSpan.TicksPerMicrosecond);
}
