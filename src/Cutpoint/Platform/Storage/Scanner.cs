using System.Diagnostics;
using System.Runtime.CompilerServices;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>
/// Runs the reads whose time grows with the record. A few run at once, and the rest wait without a connection. No
/// timeout suits them all, so one goes on for as long as the database says that it is at work on it.
/// </summary>
internal sealed class Scanner(Database database) : IDisposable
{
    public const int MaxAtOnce = 3;

    private const string Tag = "cutpoint scan";

    private static readonly TimeSpan LongestSilence = TimeSpan.FromHours(1);

    private readonly SemaphoreSlim slots = new(MaxAtOnce);

    /// <summary>
    /// Streams from one snapshot, and holds a connection until the end: never wait for a client between two rows.
    /// </summary>
    public IAsyncEnumerable<T> ReadAsync<T>(
        Func<CutpointContext, IQueryable<T>> query,
        CancellationToken cancellation = default
    ) => ScanAsync(query, isPage: false, cancellation);

    /// <summary>The first rows of a query that is in the order of an index.</summary>
    public ValueTask<List<T>> PageAsync<T>(
        Func<CutpointContext, IQueryable<T>> query,
        int limit,
        CancellationToken cancellation
    ) => ScanAsync(context => query(context).Take(limit), isPage: true, cancellation).ToListAsync(cancellation);

    public void Dispose() => slots.Dispose();

    private async IAsyncEnumerable<T> ScanAsync<T>(
        Func<CutpointContext, IQueryable<T>> query,
        bool isPage,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        using var lease = await slots.TakeAsync(cancellation);
        using var giveUp = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        await using var context = database.CreateContext();
        await context.PrepareScanAsync(inIndexOrder: isPage);

        context.Database.SetCommandTimeout(LongestSilence);
        await using var rows = query(context).TagWith(Tag).AsAsyncEnumerable().GetAsyncEnumerator(giveUp.Token);
        while (await WatchAsync(rows.MoveNextAsync(), giveUp))
            yield return rows.Current;
    }

    private ValueTask<bool> WatchAsync(ValueTask<bool> step, CancellationTokenSource giveUp) =>
        step.IsCompleted ? step : new(WatchAsync(step.AsTask(), giveUp));

    private async Task<bool> WatchAsync(Task<bool> next, CancellationTokenSource giveUp)
    {
        var silent = Stopwatch.StartNew();
        do
        {
            if (await EndsWithinAsync(next, Database.DefaultTimeout))
                return await next;
        } while (await IsAtWorkAsync(silent.Elapsed));

        // The database may have finished only just now.
        if (await EndsWithinAsync(next, TimeSpan.FromSeconds(1)))
            return await next;
        await giveUp.CancelAsync();
        await EndsWithinAsync(next, Timeout.InfiniteTimeSpan);
        throw new TimeoutException("The database has gone silent during a long read.");
    }

    private static async Task<bool> EndsWithinAsync(Task task, TimeSpan time)
    {
        await task.WaitAsync(time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return task.IsCompleted;
    }

    private async Task<bool> IsAtWorkAsync(TimeSpan silence)
    {
        try
        {
            // The statement may have spent the start of the silence waiting for its connection.
            return await database.IsWorkingOnAsync(Tag, age: silence - (Database.DefaultTimeout / 2));
        }
        catch (Exception error) when (DatabaseFailure.In(error) is not null)
        {
            return false;
        }
    }
}
