using System.Threading.Channels;
using Cutpoint.Http;

namespace Cutpoint.Storage;

/// <summary>
/// Requests wait in a bounded queue, and one writer commits all that are waiting together, with no timer: a lone caller
/// waits for one commit, and a crowd shares it. <c>commit</c> gives one result per item, and throws only if all failed.
/// </summary>
internal sealed class GroupCommit<TItem, TResult>
{
    private const int MaxBatch = 1000;

    private readonly Channel<Waiting> queue;
    private readonly Func<IReadOnlyList<TItem>, Task<TResult[]>> commit;

    public GroupCommit(int capacity, Func<IReadOnlyList<TItem>, Task<TResult[]>> commit)
    {
        this.commit = commit;
        queue = Channel.CreateBounded<Waiting>(new BoundedChannelOptions(capacity) { SingleReader = true });

        // The writer outlives the request that happened to create it, and must not carry that request's context.
        using (ExecutionContext.SuppressFlow())
            _ = Task.Run(WriteAsync);
    }

    public Task<TResult> SubmitAsync(TItem item)
    {
        var waiting = new Waiting(item);
        return queue.Writer.TryWrite(waiting)
            ? waiting.Task
            : throw new RefusedException(503, "queue_full", "More writes are waiting than the database can take. Nothing was stored; send the request again.");
    }

    private async Task WriteAsync()
    {
        while (await queue.Reader.WaitToReadAsync())
        {
            List<Waiting> batch = [];
            while (batch.Count < MaxBatch && queue.Reader.TryRead(out var next))
                batch.Add(next);
            try
            {
                var results = await commit(batch.ConvertAll(waiting => waiting.Item));
                for (var i = 0; i < batch.Count; i++)
                    batch[i].SetResult(results[i]);
            }
            catch (Exception error)
            {
                batch.ForEach(waiting => waiting.TrySetException(error));
            }
        }
    }

    private sealed class Waiting(TItem item) : TaskCompletionSource<TResult>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public TItem Item { get; } = item;
    }
}
