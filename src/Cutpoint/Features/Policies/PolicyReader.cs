using Cutpoint.Core.Warnings;
using Cutpoint.Deployments;
using Cutpoint.Features.Reports;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Policies;

/// <summary>Policies as they are and as they were.</summary>
internal sealed class PolicyReader(DeploymentRegistry registry, AnalysisCache analyses, DayRollover days, LogStore logs)
    : IDisposable
{
    private static readonly TimeSpan RebuildTimeout = TimeSpan.FromMinutes(1);

    // A past policy needs counts of its own; taking turns bounds the memory.
    private readonly SemaphoreSlim rebuilding = new(2);

    public static long Existing(long version, Snapshot newest) =>
        version >= 0 && version <= newest.Version
            ? version
            : throw new RefusedException(
                version < 0 ? ErrorCode.NegativeVersion : ErrorCode.UnknownVersion,
                $"There is no version {version} of this policy. The newest is {newest.Version}.",
                "version",
                $"0 to {newest.Version}"
            );

    public async Task<PolicyView> CurrentAsync(Deployment deployment)
    {
        await days.TryKeepUpAsync(deployment);
        var found = await analyses.Of(deployment).GetAsync(deployment.Changes);
        var warnings = found?.Warnings.Where(warning => Catalogue.Appears(warning, Places.Policy)).ToList();
        return PolicyView.Of(deployment.Name, deployment.Current, warnings ?? []) with { Cases = found?.Ages };
    }

    /// <summary>Without warnings and counts of cases, which are about the present.</summary>
    public async Task<PolicyView> AtAsync(Deployment deployment, long version) =>
        PolicyView.Of(deployment.Name, await SnapshotAtAsync(deployment, version), warnings: []);

    public async Task<Snapshot> SnapshotAtAsync(Deployment deployment, long version)
    {
        // Another replica may have handed out a version that this one has not polled yet.
        if (version > deployment.Version)
            await registry.RefreshAsync(deployment.Name);

        var now = deployment.Current;
        if (Existing(version, now) == now.Version)
            return now;

        using var lease = await rebuilding.TakeAsync(RebuildTimeout);
        return await deployment.WithPinAsync(await deployment.RebuildAsync(version), ConnectionPool.Shared);
    }

    /// <summary>
    /// About this many snapshots, evenly spread from the first version to the newest; and those on both sides of the
    /// newest imports and changes of settings.
    /// </summary>
    public async Task<List<Snapshot>> HistoryAsync(Deployment deployment, int points)
    {
        var newest = deployment.Version;
        var spread = Enumerable.Range(0, points + 1).Select(point => newest * point / points);
        var changes = (await logs.ImportsAndSettingsAsync(deployment.Id, limit: points / 2)).SelectMany(version =>
            new[] { version - 1, version }
        );
        var versions = spread.Union(changes.Where(version => version >= 0 && version <= newest)).Order();

        using var lease = await rebuilding.TakeAsync(RebuildTimeout);
        return await deployment.HistoryAsync(versions);
    }

    public void Dispose() => rebuilding.Dispose();
}
