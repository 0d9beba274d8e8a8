using System.Diagnostics;
using System.Threading.Channels;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Telemetry;

namespace Cutpoint.Platform.Storage;

/// <summary>How many writes may wait in one queue before more are refused.</summary>
internal sealed record QueueLimit(int Writes);

/// <summary>
/// Requests wait in a bounded queue, and one writer commits all that are waiting together, with no timer: a lone caller
/// waits for one commit, and a crowd shares it. <c>commit</c> gives one result per item, and throws only if all failed.
/// </summary>
internal sealed class GroupCommit<TItem, TResult>
{
    private const int MaxBatch = 1000;

    private readonly Channel<Waiting> queue;
    private readonly Func<IReadOnlyList<TItem>, Task<TResult[]>> commit;
    private readonly Func<Exception, bool> splitOn;
    private readonly KeyValuePair<string, object?> tag;

    /// <param name="splitOn">The failures after which each half of a batch is tried by itself, until the item at fault
    /// fails alone.</param>
    public GroupCommit(
        string name,
        QueueLimit limit,
        Func<IReadOnlyList<TItem>, Task<TResult[]>> commit,
        Func<Exception, bool> splitOn
    )
    {
        this.commit = commit;
        this.splitOn = splitOn;
        tag = Instruments.Tag("queue", name);
        queue = Channel.CreateBounded<Waiting>(new BoundedChannelOptions(limit.Writes) { SingleReader = true });

        // The writer outlives the request that happened to create it, and must not carry that request's context.
        using (ExecutionContext.SuppressFlow())
            _ = Task.Run(WriteAsync);
    }

    public Task<TResult> SubmitAsync(TItem item)
    {
        var waiting = new Waiting(item);
        return queue.Writer.TryWrite(waiting)
            ? waiting.Task
            : throw new RefusedException(
                ErrorCode.QueueFull,
                "More writes are waiting than the database can take. Nothing was stored; send the request again."
            );
    }

    private async Task WriteAsync()
    {
        while (await queue.Reader.WaitToReadAsync())
        {
            List<Waiting> batch = [];
            while (batch.Count < MaxBatch && queue.Reader.TryRead(out var next))
                batch.Add(next);
            await CommitAsync(batch);
        }
    }

    private async Task CommitAsync(List<Waiting> batch)
    {
        // A commit serves many requests, so its span links to theirs instead of having a parent.
        using var span = Instruments.Activities.HasListeners()
            ? Instruments.Activities.StartActivity(
                "commit",
                ActivityKind.Internal,
                default(ActivityContext),
                [tag],
                batch.Select(waiting => new ActivityLink(waiting.Request?.Context ?? default))
            )
            : null;
        var started = Stopwatch.GetTimestamp();
        try
        {
            var results = await commit(batch.ConvertAll(waiting => waiting.Item));
            Instruments.CommitBatchSize.Record(batch.Count, tag);
            Instruments.CommitDuration.Record(Stopwatch.GetElapsedTime(started).TotalSeconds, tag);
            for (var i = 0; i < batch.Count; i++)
                batch[i].SetResult(results[i]);
        }
        catch (Exception error) when (batch.Count > 1 && splitOn(error))
        {
            await CommitAsync(batch[..(batch.Count / 2)]);
            await CommitAsync(batch[(batch.Count / 2)..]);
        }
        catch (Exception error)
        {
            span?.SetStatus(ActivityStatusCode.Error);
            batch.ForEach(waiting => waiting.TrySetException(error));
        }
    }

    private sealed class Waiting(TItem item)
        : TaskCompletionSource<TResult>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public TItem Item { get; } = item;

        public Activity? Request { get; } = Activity.Current;
    }
}
