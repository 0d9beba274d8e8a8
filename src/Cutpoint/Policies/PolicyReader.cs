using Cutpoint.Deployments;
using Cutpoint.Http;
using Cutpoint.Reports;
using Cutpoint.Storage;

namespace Cutpoint.Policies;

/// <summary>Policies as they are and as they were.</summary>
internal sealed class PolicyReader(DeploymentRegistry registry, DeploymentStore store, VolumeCache volumes) : IDisposable
{
    // A past policy needs counts of its own; taking turns bounds the memory.
    private readonly SemaphoreSlim rebuilding = new(2);

    public async Task<PolicyView> CurrentAsync(Deployment deployment)
    {
        var volume = await volumes.RecentAsync(deployment);
        var now = deployment.Current;
        return PolicyView.Of(deployment.Name, now, [.. FeedbackWarnings.Of(now.Settings.Learning, volume)]);
    }

    public async Task<Snapshot> AtAsync(Deployment deployment, long version)
    {
        // Another replica may have handed out a version that this one has not polled yet.
        if (version > deployment.Version)
            await registry.RefreshAsync(deployment.Name);

        var now = deployment.Current;
        if (version < 0 || version > now.Version)
            throw new RefusedException(version < 0 ? 400 : 404, "unknown_version", $"There is no version {version} of this policy.", "version", $"0 to {now.Version}");
        return version == now.Version ? now : (await RebuildAsync(deployment, [version]))[0];
    }

    /// <summary>The snapshots at these rising versions, from one pass over the log.</summary>
    public async Task<List<Snapshot>> RebuildAsync(Deployment deployment, IEnumerable<long> versions)
    {
        await rebuilding.WaitAsync();
        try
        {
            var ledger = new Ledger();
            List<Snapshot> snapshots = [];
            foreach (var version in versions)
            {
                await store.ReadLogAsync(deployment.Id, ledger.Version, version, ledger.Apply);
                snapshots.Add(ledger.SnapshotAt(version));
            }

            return snapshots;
        }
        finally
        {
            rebuilding.Release();
        }
    }

    public void Dispose() => rebuilding.Dispose();
}
