namespace Cutpoint.Platform.Concurrency;

/// <summary>A semaphore held until the end of a `using`.</summary>
internal readonly struct Turn(SemaphoreSlim semaphore) : IDisposable
{
    public void Dispose() => semaphore.Release();
}

internal static class TurnExtensions
{
    public static async ValueTask<Turn> TakeAsync(
        this SemaphoreSlim semaphore,
        CancellationToken cancellation = default
    )
    {
        await semaphore.WaitAsync(cancellation);
        return new Turn(semaphore);
    }

    /// <summary>
    /// For a turn at the database. While that is silent, a line of waiters would each wait out a timeout of their own,
    /// one after another.
    /// </summary>
    public static async ValueTask<Turn> TakeAsync(this SemaphoreSlim semaphore, TimeSpan patience) =>
        await semaphore.WaitAsync(patience)
            ? new Turn(semaphore)
            : throw new TimeoutException(
                $"Earlier work on the database has not ended within {patience.TotalSeconds} seconds."
            );
}
