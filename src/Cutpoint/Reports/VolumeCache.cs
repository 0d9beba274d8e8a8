using System.Diagnostics;
using System.Runtime.CompilerServices;
using Cutpoint.Deployments;
using Cutpoint.Hosting;
using Cutpoint.Storage;

namespace Cutpoint.Reports;

/// <summary>
/// Counting a deployment's interactions scans them all, which a polled route cannot afford. This counts a small
/// deployment whenever it has changed, and a large one in the background for a twentieth of the time.
/// </summary>
internal sealed class VolumeCache(InteractionStore interactions)
{
    private const int RestPerWork = 20;

    private static readonly TimeSpan Cheap = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan MinRest = TimeSpan.FromSeconds(1);

    private readonly ConditionalWeakTable<Deployment, Entry> entries = [];

    /// <summary>Null until the first count has finished.</summary>
    public async Task<Volume?> RecentAsync(Deployment deployment)
    {
        var entry = entries.GetOrCreateValue(deployment);
        lock (entry)
        {
            if (entry.Counting.IsCompleted && IsStale(entry.Last, deployment.Version))
                entry.Counting = OwnThread.RunAsync(() => CountAsync(deployment, entry)).Unwrap();
        }

        // With the database away the last count serves, since a policy in memory is still worth showing.
        if (entry.Last is null || entry.Last.Took < Patience)
            await entry.Counting.WaitAsync(Patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return entry.Last?.Volume;
    }

    private static bool IsStale(Count? last, long version) =>
        last is null || (last.Version != version && last.Took < Cheap) || Stopwatch.GetElapsedTime(last.FinishedAt) > (last.Took < Cheap ? MinRest : last.Took * RestPerWork);

    private async Task CountAsync(Deployment deployment, Entry entry)
    {
        var (version, started) = (deployment.Version, Stopwatch.GetTimestamp());
        entry.Last = new Count(await interactions.VolumeAsync(deployment.Id), version, Stopwatch.GetElapsedTime(started), Stopwatch.GetTimestamp());
    }

    private sealed record Count(Volume Volume, long Version, TimeSpan Took, long FinishedAt);

    private sealed class Entry
    {
        public Task Counting { get; set; } = Task.CompletedTask;

        public Count? Last { get; set; }
    }
}
