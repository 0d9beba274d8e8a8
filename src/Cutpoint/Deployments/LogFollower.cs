using Cutpoint.Hosting;
using Serilog;

namespace Cutpoint.Deployments;

/// <summary>Rebuilds the counts at start, then polls the version counters for what other replicas and commands have written.</summary>
internal sealed class LogFollower(DeploymentRegistry registry) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    private volatile bool rebuilt;

    public bool Rebuilt => rebuilt;

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Polling.RunAsync("Following the log", Interval, FollowAsync, stoppingToken);

    private async Task FollowAsync()
    {
        await registry.RefreshAllAsync();
        if (rebuilt)
            return;

        rebuilt = true;
        Log.Information("Ready, with {Deployments} deployment(s) rebuilt from {Entries} log entries", registry.All.Count(), registry.All.Sum(deployment => deployment.Version + 1));
    }
}
