namespace Cutpoint;

/// <summary>A semaphore held until the end of a `using`.</summary>
internal readonly struct Turn(SemaphoreSlim semaphore) : IDisposable
{
    public void Dispose() => semaphore.Release();
}

internal static class TurnExtensions
{
    public static async ValueTask<Turn> TakeAsync(this SemaphoreSlim semaphore, CancellationToken cancellation = default)
    {
        await semaphore.WaitAsync(cancellation);
        return new Turn(semaphore);
    }
}
