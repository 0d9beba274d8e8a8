using System.Diagnostics;
using Cutpoint.Platform.Concurrency;
using Serilog;

namespace Cutpoint.Deployments;

/// <summary>
/// Rebuilds the counts at start, then polls the version counters for what other replicas and commands have written.
/// </summary>
internal sealed class LogFollower(DeploymentRegistry registry) : BackgroundService
{
    /// <summary>In entries. It leaves too little garbage to make a start wait for.</summary>
    private const int SmallRebuild = 10_000;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    private volatile bool rebuilt;
    private long currentAsOf = Stopwatch.GetTimestamp();

    public bool Rebuilt => rebuilt;

    /// <summary>Memory has everything that was committed before this timestamp of the Stopwatch.</summary>
    public long CurrentAsOf => Volatile.Read(ref currentAsOf);

    public TimeSpan Lag => Stopwatch.GetElapsedTime(CurrentAsOf);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Polling.RunAsync("Following the log", Interval, FollowAsync, stoppingToken);

    private async Task FollowAsync()
    {
        var started = Stopwatch.GetTimestamp();
        await registry.RefreshAllAsync();
        Volatile.Write(ref currentAsOf, started);
        if (rebuilt)
            return;

        // The rebuild's sums and sort buffers are larger than the counts themselves, and the runtime would keep their
        // pages.
        if (registry.All.Sum(deployment => deployment.Current.ReplayCost) > SmallRebuild)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        rebuilt = true;
        Log.Information(
            "Ready, with {Deployments} deployment(s) rebuilt from {Entries} log entries",
            registry.All.Count(),
            registry.All.Sum(deployment => deployment.Version + 1)
        );
    }
}
