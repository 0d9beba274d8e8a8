using Cutpoint.Storage;

namespace Cutpoint.Hosting;

/// <summary>Finishes the clean-ups that a killed process left half done.</summary>
internal sealed class Housekeeping(DeploymentStore deployments) : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Polling.RunAsync("Housekeeping", TimeSpan.FromSeconds(10), () => deployments.PurgeAsync(stoppingToken), stoppingToken);
}
