using System.Diagnostics;
using Cutpoint.Platform.Errors;
using Serilog;

namespace Cutpoint.Platform.Concurrency;

/// <summary>
/// The result of a query that scans a table, for routes that are polled. A cheap query is run whenever something has
/// changed; an expensive one runs in the background, for a twentieth of the time at most. One that
/// fails is tried again after a growing pause.
/// </summary>
internal sealed class CachedQuery<T>(Func<Task<T>> query, Func<T, bool> isCheap)
    where T : class
{
    private const int RestPerWork = 20;

    private static readonly TimeSpan MinRest = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    private readonly Lock starting = new();
    private Task running = Task.CompletedTask;
    private volatile Result? last;
    private volatile Backoff? backoff;

    /// <summary>The last run failed, so any result is an older one.</summary>
    public bool HasFailed => backoff is not null;

    /// <summary>Null until the query has finished once.</summary>
    /// <param name="version">Anything that differs when the result probably does.</param>
    public async Task<T?> GetAsync(long version)
    {
        // A run that is under way may have begun before the change.
        if (last is { IsCheap: true })
            await WaitAsync(LongestWait);
        Get(version);

        // If it fails, as with the database away, the last result serves.
        if (last is not { IsCheap: false } || last.Took < LongestWait / 2)
            await WaitAsync(LongestWait);
        return last?.Value;
    }

    /// <summary>The same, waiting as long as a run takes.</summary>
    public async Task<T?> SettledAsync(long version)
    {
        Get(version);
        await WaitAsync(Timeout.InfiniteTimeSpan);
        return last?.Value;
    }

    /// <summary>The same, without waiting at all.</summary>
    public T? Get(long version)
    {
        lock (starting)
        {
            if (running.IsCompleted && IsStale(version))
                running = DedicatedThread.RunAsync(() => RunAsync(version)).Unwrap();
        }

        return last?.Value;
    }

    private async Task WaitAsync(TimeSpan time) =>
        await running.WaitAsync(time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private bool IsStale(long version)
    {
        if (backoff is { } pause)
            return pause.IsOver;
        if (last is not { } result)
            return true;

        var rested = Stopwatch.GetElapsedTime(result.FinishedAt);
        return result.IsCheap ? result.Version != version || rested > MinRest : rested > result.Took * RestPerWork;
    }

    private async Task RunAsync(long version)
    {
        var started = Stopwatch.GetTimestamp();
        try
        {
            var value = await query();
            var took = Stopwatch.GetElapsedTime(started);
            last = new Result(value, version, took, isCheap(value), FinishedAt: Stopwatch.GetTimestamp());
            backoff = null;
        }
        catch (Exception error) when (!DatabaseFailure.IsOutage(error))
        {
            backoff = Backoff.After(backoff, Stopwatch.GetElapsedTime(started));
            Log.Error(error, "An analysis failed, and rests for {Seconds:0} seconds", backoff.Pause.TotalSeconds);
        }
        catch (Exception)
        {
            // The outage is logged elsewhere, and its end should show at once.
            backoff = Backoff.After(last: null, took: TimeSpan.Zero);
        }
    }

    private sealed record Result(T Value, long Version, TimeSpan Took, bool IsCheap, long FinishedAt);
}
