using System.Diagnostics;
using Serilog;

namespace Cutpoint.Platform.Storage;

/// <summary>
/// The time by a database server, so that all replicas date cases and end days by one clock whatever their own say.
/// Between readings it runs on the Stopwatch, which nobody sets.
/// </summary>
/// <param name="start">What it shows until the first reading.</param>
internal sealed class DatabaseClock(DateTimeOffset start) : TimeProvider
{
    // Smaller differences are left alone, so that the times of successive decisions never run backward.
    private static readonly TimeSpan Slack = TimeSpan.FromSeconds(1);

    private volatile Anchor anchor = new(start, Stopwatch.GetTimestamp());

    public override DateTimeOffset GetUtcNow() => anchor.Now;

    /// <param name="askedAt">The Stopwatch's timestamp from before the server was asked.</param>
    public void Follow(DateTime serverTime, long askedAt)
    {
        var ahead = GetUtcNow() - serverTime;
        if (ahead >= -Slack && ahead <= Stopwatch.GetElapsedTime(askedAt) + Slack)
            return;

        anchor = new Anchor(serverTime, Stopwatch.GetTimestamp());
        Log.Warning(
            "This process's time was {Seconds:0} s off the database's. Cases are dated by the database's",
            ahead.TotalSeconds
        );
    }

    private sealed record Anchor(DateTimeOffset Time, long Timestamp)
    {
        public DateTimeOffset Now => Time + Stopwatch.GetElapsedTime(Timestamp);
    }
}
