namespace Cutpoint.Platform.Storage;

/// <summary>Times are stored as microseconds since 1970 in UTC, which both databases keep and order alike.</summary>
internal static class Timestamp
{
    public static long Now => From(DateTime.UtcNow);

    public static long From(DateTime utc) => (utc - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    public static DateTime ToUtc(long timestamp) =>
        DateTime.UnixEpoch.AddTicks(timestamp * TimeSpan.TicksPerMicrosecond);
}
