namespace Cutpoint.Platform.Concurrency;

/// <summary>Runs long jobs in their order, a few at a time and off the thread pool. Disposing it waits for them all.</summary>
internal sealed class JobQueue(int atOnce) : IAsyncDisposable
{
    private readonly SemaphoreSlim turns = new(atOnce);
    private readonly List<Task> jobs = [];

    public Task<T> Add<T>(Func<T> work)
    {
        var job = RunAsync(work);
        jobs.Add(job);
        return job;
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(jobs).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        turns.Dispose();
    }

    private async Task<T> RunAsync<T>(Func<T> work)
    {
        using var turn = await turns.TakeAsync();
        return await DedicatedThread.RunAsync(work);
    }
}
