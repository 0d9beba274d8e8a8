using Cutpoint.Deployments;
using Cutpoint.Features.Reports;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Policies;

/// <summary>Policies as they are and as they were.</summary>
internal sealed class PolicyReader(DeploymentRegistry registry, ReportCache reports) : IDisposable
{
    private static readonly TimeSpan TurnPatience = TimeSpan.FromMinutes(1);

    // A past policy needs counts of its own; taking turns bounds the memory.
    private readonly SemaphoreSlim rebuilding = new(2);

    public static long Existing(long version, Snapshot newest) => version >= 0 && version <= newest.Version
        ? version
        : throw new RefusedException(version < 0 ? ErrorCode.NegativeVersion : ErrorCode.UnknownVersion, $"There is no version {version} of this policy.", "version", $"0 to {newest.Version}");

    public async Task<PolicyView> CurrentAsync(Deployment deployment)
    {
        var volume = await reports.VolumeAsync(deployment);
        var now = deployment.Current;
        return PolicyView.Of(deployment.Name, now, [.. FeedbackWarnings.Of(now.Settings.Learning, volume)]);
    }

    /// <summary>Without warnings, which are about the present.</summary>
    public async Task<PolicyView> AtAsync(Deployment deployment, long version)
    {
        // Another replica may have handed out a version that this one has not polled yet.
        if (version > deployment.Version)
            await registry.RefreshAsync(deployment.Name);

        var now = deployment.Current;
        var snapshot = Existing(version, now) == now.Version ? now : await InTurnAsync(async () => await deployment.WithPinAsync((await deployment.RebuildAsync([version]))[0], Pool.Shared));
        return PolicyView.Of(deployment.Name, snapshot, []);
    }

    /// <summary>About this many snapshots, evenly spread from the first version to the newest.</summary>
    public Task<List<Snapshot>> HistoryAsync(Deployment deployment, int points)
    {
        var newest = deployment.Version;
        return InTurnAsync(() => deployment.RebuildAsync(Enumerable.Range(0, points + 1).Select(point => newest * point / points).Distinct()));
    }

    public void Dispose() => rebuilding.Dispose();

    private async Task<T> InTurnAsync<T>(Func<Task<T>> rebuild)
    {
        using var turn = await rebuilding.TakeAsync(TurnPatience);
        return await rebuild();
    }
}
