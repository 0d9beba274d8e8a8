using System.Diagnostics;
using Cutpoint.Platform.Errors;
using Serilog;

namespace Cutpoint.Platform.Concurrency;

/// <summary>
/// The result of a query that scans a table, for routes that are polled. A cheap query is run whenever something has
/// changed; an expensive one runs in the background, for a twentieth of the time at most. One that
/// fails is tried again after a growing pause.
/// </summary>
/// <param name="cheap">A query that takes less than this is cheap.</param>
internal sealed class CachedQuery<T>(Func<Task<T>> query, TimeSpan cheap)
    where T : class
{
    private const int RestPerWork = 20;

    private static readonly TimeSpan MinRest = TimeSpan.FromSeconds(1);

    private readonly TimeSpan timeout = cheap + TimeSpan.FromMilliseconds(500);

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
        Get(version);

        // If it fails, as with the database away, the last result serves.
        if (last is null || last.Took < timeout)
            await running.WaitAsync(timeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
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

    private bool IsStale(long version)
    {
        if (backoff is { } pause)
            return pause.IsOver;
        if (last is not { } result)
            return true;

        var rested = Stopwatch.GetElapsedTime(result.FinishedAt);
        return result.Took < cheap ? result.Version != version || rested > MinRest : rested > result.Took * RestPerWork;
    }

    private async Task RunAsync(long version)
    {
        var started = Stopwatch.GetTimestamp();
        try
        {
            var value = await query();
            last = new Result(
                value,
                version,
                Took: Stopwatch.GetElapsedTime(started),
                FinishedAt: Stopwatch.GetTimestamp()
            );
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

    private sealed record Result(T Value, long Version, TimeSpan Took, long FinishedAt);
}
