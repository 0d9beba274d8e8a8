using Cutpoint.Deployments;
using Cutpoint.Features.Erasing;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Hosts.Serving;

/// <summary>Finishes the work that a killed or stalled process left half done.</summary>
internal sealed class Housekeeping(
    Database database,
    DeploymentStore deployments,
    OpenImportStore imports,
    UploadStore uploads,
    UsedTokenStore tokens,
    Eraser eraser
) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);

    // Side by side, because each of the later jobs can be waiting for a lock that only the first frees.
    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(
            Polling.RunAsync("Ending stalled writes", Interval, database.EndStalledWritesAsync, stoppingToken),
            Polling.RunAsync(
                "Finishing committed files",
                Interval,
                () => HeldOutcomes.FinishAllAsync(database),
                stoppingToken
            ),
            Polling.RunAsync("Removing dead imports", Interval, () => imports.SweepAsync(stoppingToken), stoppingToken),
            Polling.RunAsync("Erasing cases", Interval, () => eraser.KeepUpAsync(stoppingToken), stoppingToken),
            Polling.RunAsync("Forgetting expired tokens", Interval, tokens.PurgeAsync, stoppingToken),
            Polling.RunAsync("Removing dead drafts", Interval, deployments.SweepDraftsAsync, stoppingToken),
            Polling.RunAsync(
                "Erasing expired uploads",
                Interval,
                () => uploads.PurgeAsync(stoppingToken),
                stoppingToken
            ),
            Polling.RunAsync(
                "Erasing deleted deployments",
                Interval,
                () => deployments.PurgeAsync(stoppingToken),
                stoppingToken
            )
        );
}
