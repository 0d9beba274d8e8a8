using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Deployments;

/// <summary>
/// Keeps checkpoints spread evenly over each log, so that no version is far from one. As a log grows their spacing
/// doubles, and every other one goes. It reads the log for itself, so learning never waits for it.
/// </summary>
internal sealed class CheckpointWriter(DeploymentRegistry registry, LogStore logs, CheckpointStore store)
    : BackgroundService
{
    public const int MaxPerDeployment = 32;

    /// <summary>In entries. Fewer are read in a moment.</summary>
    private const int MinSpacing = 4096;

    private const int RestPerWork = 50;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestRest = TimeSpan.FromSeconds(30);

    // The work up to which each deployment has been seen to, so that an idle service asks the database nothing.
    private readonly ConditionalWeakTable<Deployment, StrongBox<long>> seenTo = [];

    /// <summary>Removes the checkpoints that are of no use, and adds those that are due after the newest.</summary>
    public async Task UpdateAsync(Snapshot now)
    {
        var id = now.Head.DeploymentId;
        var spacing = SpacingFor(now.ReplayCost);
        var stored = await store.ListAsync(id, ConnectionPool.Shared);
        await store.RemoveAsync(stored.Except(await WorthKeepingAsync(stored, spacing)));

        var projection = await Checkpoint.RestoreAsync(store, id, now.Version, ConnectionPool.Shared);
        while (projection.ReplayCost / spacing < now.ReplayCost / spacing)
        {
            await ReadIntoNextStretchAsync(projection, spacing, now.Version);
            await store.AddAsync(
                projection.Head,
                projection.ReplayCost,
                await DedicatedThread.RunAsync(() => Checkpoint.Of(projection))
            );
        }
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Polling.RunAsync("Writing checkpoints", Interval, () => UpdateAllAsync(stoppingToken), stoppingToken);

    private static long SpacingFor(long work) =>
        Math.Max(MinSpacing, (long)BitOperations.RoundUpToPowerOf2((ulong)(work / MaxPerDeployment) + 1));

    private async Task UpdateAllAsync(CancellationToken stopping)
    {
        var started = Stopwatch.GetTimestamp();

        // In any order, so that one that keeps failing does not keep the others from their turn.
        foreach (var deployment in registry.All.Shuffle())
        {
            var now = deployment.Current;
            var done = seenTo.GetOrAdd(deployment, _ => new StrongBox<long>());
            var spacing = SpacingFor(now.ReplayCost);
            if (now.ReplayCost / spacing == done.Value / spacing)
                continue;

            await UpdateAsync(now);
            done.Value = now.ReplayCost;
        }

        // Under load one is due all the time, and decisions come first.
        var rest = Stopwatch.GetElapsedTime(started) * RestPerWork;
        await Task.Delay(rest < LongestRest ? rest : LongestRest, stopping);
    }

    /// <summary>The first of each stretch of the log, up to the last that is intact.</summary>
    private async Task<List<CheckpointInfo>> WorthKeepingAsync(List<CheckpointInfo> newestFirst, long spacing)
    {
        var kept = newestFirst
            .Where(each => each.IsOfLog && each.ReplayCost >= spacing)
            .Reverse()
            .DistinctBy(each => each.ReplayCost / spacing)
            .ToList();
        while (
            kept is [.., var last]
            && await Checkpoint.IntactContentAsync(store, last.Head, ConnectionPool.Shared) is null
        )
        {
            kept.Remove(last);
        }
        return kept;
    }

    /// <summary>An entry is worth at least one, so the entries that are left of a stretch reach its end.</summary>
    private async Task ReadIntoNextStretchAsync(LogProjection projection, long spacing, long newest)
    {
        var end = ((projection.ReplayCost / spacing) + 1) * spacing;
        var upTo = Math.Min(newest, projection.Version + end - projection.ReplayCost);
        await logs.ReadAsync(projection.Head, upTo, ConnectionPool.Shared, change =>
        {
            if (projection.ReplayCost < end)
                projection.Apply(change);
        });

        if (projection.ReplayCost < end)
            throw new LogReplacedException();
    }
}
