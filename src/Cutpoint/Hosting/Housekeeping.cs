using Cutpoint.Storage;

namespace Cutpoint.Hosting;

/// <summary>Finishes the clean-ups that a killed process left half done.</summary>
internal sealed class Housekeeping(DeploymentStore deployments, ImportStore imports) : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Polling.RunAsync("Housekeeping", TimeSpan.FromSeconds(10), async () =>
    {
        await imports.SweepAsync(stoppingToken);
        await deployments.PurgeAsync(stoppingToken);
    }, stoppingToken);
}
