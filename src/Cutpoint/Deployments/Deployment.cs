using System.Diagnostics.CodeAnalysis;
using Cutpoint.Access;
using Cutpoint.Core.Counting;
using Cutpoint.Storage;
using Cutpoint.Storage.Tables;
using Cutpoint.Telemetry;

namespace Cutpoint.Deployments;

/// <summary>The deployment that this process held is not the one in the database: it was deleted, or restored from a backup.</summary>
internal sealed class DeploymentGoneException : Exception;

/// <summary>
/// A deployment in memory. Memory follows committed log entries and nothing else, so it is never ahead of the database.
/// Readers take <see cref="Current"/> without a lock, and so never wait for learning.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is unused holds nothing to free.")]
internal sealed class Deployment(DeploymentRow row, Database database, DeploymentStore store)
{
    private readonly SemaphoreSlim ledgerTurn = new(1);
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

        using var turn = await ledgerTurn.TakeAsync();
        var readUpTo = committed is [var first, ..] ? first.Version - 1 : version;
        if (ledger.Version < readUpTo)
            await store.ReadLogAsync(Id, ledger.Version, readUpTo, ledger.Apply);
        foreach (var entry in (committed ?? []).Where(entry => entry.Version > ledger.Version))
            ledger.Apply(entry.ToChange());
        if (Version < version)
            current = await WithPinAsync(ledger.SnapshotAt(Math.Max(version, ledger.Version)));
    }

    /// <summary>Runs <paramref name="write"/> with the log locked, commits what it appended, and learns from that before returning.</summary>
    public Task<T> WriteLogAsync<T>(Func<LogWriter, Task<T>> write) => WriteLogAsync([], (log, _) => write(log));

    /// <summary>The same, with these interactions read in the round trip that takes the lock.</summary>
    public async Task<T> WriteLogAsync<T>(string[] ids, Func<LogWriter, Dictionary<string, StoredCase>, Task<T>> write)
    {
        T result;
        LogWriter log;
        await using (var transaction = await database.BeginAsync())
        {
            var (newest, found) = await transaction.LockAndFindAsync(Id, ids);
            log = newest >= Version ? new LogWriter(transaction, Id, newest.Value) : throw new DeploymentGoneException();
            result = await write(log, found);
            await log.CommitAsync();
        }

        Instruments.Outcomes.Add(log.Outcomes, Instruments.Tag("deployment", Name));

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
        using var turn = await ledgerTurn.TakeAsync();
        return read(ledger.Version, ledger.Learner.Counts);
    }

    /// <summary>The snapshots at these rising versions, from one pass over the log.</summary>
    public async Task<List<Snapshot>> RebuildAsync(IEnumerable<long> versions)
    {
        var past = new Ledger();
        List<Snapshot> snapshots = [];
        foreach (var version in versions)
        {
            await store.ReadLogAsync(Id, past.Version, version, past.Apply);
            snapshots.Add(past.SnapshotAt(version));
        }

        return snapshots;
    }

    /// <summary>Adds the snapshot that this one is pinned to, if any.</summary>
    public async ValueTask<Snapshot> WithPinAsync(Snapshot snapshot) => snapshot.PinnedVersion is { } version
        ? snapshot with { Pinned = current?.Pinned is { } held && held.Version == version ? held : (await RebuildAsync([version]))[0] }
        : snapshot;
}
