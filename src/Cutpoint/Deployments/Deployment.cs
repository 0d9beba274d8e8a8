using Cutpoint.Access;
using Cutpoint.Core.Counting;
using Cutpoint.Storage;
using Cutpoint.Storage.Tables;

namespace Cutpoint.Deployments;

/// <summary>The deployment that this process held has been deleted, perhaps by another replica.</summary>
internal sealed class DeploymentGoneException : Exception;

/// <summary>
/// A deployment in memory. Memory follows committed log entries and nothing else, so it is never ahead of the database.
/// Readers take <see cref="Current"/> without a lock, and so never wait for learning.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is unused holds nothing to free.")]
internal sealed class Deployment(DeploymentRow row, Database database, DeploymentStore store)
{
    // Guards the ledger.
    private readonly SemaphoreSlim turn = new(1);
    private readonly Ledger ledger = new();
    private volatile Snapshot? current;

    public long Id => row.Id;

    public string Name { get; } = row.Name!;

    public byte[] Secret => row.Secret;

    public long CreatedAt => row.CreatedAt;

    /// <summary>The version in memory; -1 until loaded.</summary>
    public long Version => current?.Version ?? -1;

    public Snapshot Current => current ?? throw new InvalidOperationException("The deployment is not loaded.");

    public Task LoadAsync() => CatchUpAsync(row.Version);

    /// <summary>Brings memory to at least this committed version. Entries that the caller has just committed save reading them back.</summary>
    public async Task CatchUpAsync(long version, IReadOnlyList<LogEntry>? committed = null)
    {
        if (Version >= version)
            return;

        await turn.WaitAsync();
        try
        {
            var readUpTo = committed is [var first, ..] ? first.Version - 1 : version;
            if (ledger.Version < readUpTo)
                await store.ReadLogAsync(Id, ledger.Version, readUpTo, ledger.Apply);
            foreach (var entry in (committed ?? []).Where(entry => entry.Version > ledger.Version))
                ledger.Apply(entry.ToChange());
            if (Version < version)
                current = ledger.SnapshotAt(Math.Max(version, ledger.Version));
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>Runs <paramref name="write"/> with the log locked, commits what it appended, and learns from that before returning.</summary>
    public async Task<T> WriteLogAsync<T>(Func<LogWriter, Task<T>> write)
    {
        T result;
        LogWriter log;
        await using (var transaction = await database.BeginAsync())
        {
            log = new LogWriter(transaction, Id, await transaction.LockLogAsync(Id) ?? throw new DeploymentGoneException());
            result = await write(log);
            await log.FlushAsync();
            await transaction.CommitAsync();
        }

        // Also after writing nothing: a retry may be a duplicate of a commit whose reply was lost.
        await CatchUpAsync(log.Version, log.LastFlushed);
        return result;
    }

    /// <summary>Appends the one entry that <paramref name="change"/> makes of the newest state, if it makes one.</summary>
    public Task ChangeAsync(Caller caller, Func<Snapshot, (EntryKind Kind, string? Detail)?> change) => WriteLogAsync(async log =>
    {
        await CatchUpAsync(log.Version);
        return change(Current) is var (kind, detail) ? log.Append(kind, detail, caller) : log.Version;
    });

    public async Task<T> ReadCountsAsync<T>(Func<long, Counts, T> read)
    {
        await turn.WaitAsync();
        try
        {
            return read(ledger.Version, ledger.Learner.Counts);
        }
        finally
        {
            turn.Release();
        }
    }
}
