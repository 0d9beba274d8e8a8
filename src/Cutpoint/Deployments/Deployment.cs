using System.Diagnostics.CodeAnalysis;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;
using Cutpoint.Platform.Telemetry;

namespace Cutpoint.Deployments;

/// <summary>
/// A deployment in memory. Memory follows committed log entries and nothing else, and every write checks that the log
/// still has the newest of them. Readers take <see cref="Current"/> without a lock, and so never wait for learning.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is unused holds nothing to free.")]
internal sealed class Deployment(StoredDeployment stored, Database database, LogStore logs, CheckpointStore checkpoints)
{
    // Time enough for a rebuild.
    private static readonly TimeSpan ProjectionTimeout = TimeSpan.FromSeconds(30);

    private readonly SemaphoreSlim projectionLock = new(1);
    private LogProjection projection = new(stored.Row.Id);
    private volatile Snapshot? current;
    private volatile LogHead reached = LogHead.BeforeFirst(stored.Row.Id);
    private volatile bool replaced;
    private long decisions;

    public long Id => stored.Row.Id;

    public string Name { get; } = stored.Row.Name!;

    public byte[] Secret => stored.Row.Secret;

    public long CreatedAt => stored.Row.CreatedAt;

    /// <summary>The version in memory; -1 until loaded.</summary>
    public long Version => current?.Version ?? -1;

    /// <summary>
    /// The newest entry in the projection. It is beyond <see cref="Current"/> after a read that failed halfway.
    /// </summary>
    public LogHead Reached => reached;

    /// <summary>The database was found to have another log than this one followed. It is of no further use.</summary>
    public bool IsReplaced => replaced;

    public Snapshot Current => current ?? throw new InvalidOperationException("The deployment is not loaded.");

    /// <summary>
    /// Rises with the version, and with each decision that this process stores, which no version shows.
    /// </summary>
    public long Changes => Version + Volatile.Read(ref decisions);

    public void CountDecision() => Interlocked.Increment(ref decisions);

    public Task LoadAsync() => CatchUpAsync(stored.Head);

    /// <summary>Brings memory to at least this committed head.</summary>
    /// <param name="following">Entries after the head that the caller has just committed, which saves reading them
    /// back.</param>
    public async Task CatchUpAsync(LogHead head, IReadOnlyList<LogEntry>? following = null)
    {
        var version = head.Version + (following?.Count ?? 0);
        if (Version >= version)
            return;

        using var lease = await projectionLock.TakeAsync(ProjectionTimeout);
        try
        {
            await ReadUpToAsync(head);
            foreach (var entry in (following ?? []).Where(entry => entry.Version > projection.Version))
                projection.Apply(entry.ToChange());
            if (Version < version)
                current = await WithPinAsync(projection.SnapshotAt(projection.Version));
        }
        catch (LogReplacedException)
        {
            replaced = true;
            throw;
        }
        finally
        {
            reached = projection.Head;
        }
    }

    /// <summary>
    /// Runs <paramref name="write"/> with the log locked, commits what it appended, and learns from that before
    /// returning.
    /// </summary>
    public Task<T> WriteLogAsync<T>(Func<LogWriter, Task<T>> write) => WriteLogAsync([], (log, _) => write(log));

    /// <summary>The same, with these interactions read in the round trip that takes the lock.</summary>
    public async Task<T> WriteLogAsync<T>(string[] ids, Func<LogWriter, Dictionary<string, StoredCase>, Task<T>> write)
    {
        var written = await TryWriteAsync(ids, write);
        while (written is null)
        {
            await HeldOutcomes.AppendAllAsync(database, Id, Name);
            written = await TryWriteAsync(ids, write);
        }

        var (log, result) = written.Value;
        Instruments.Outcomes.Add(log.Outcomes, Instruments.Tag("deployment", Name));

        // Also after writing nothing: a retry may be a duplicate of a commit whose reply was lost.
        if (!log.IsHeld)
            await CatchUpAsync(log.Start, log.Entries);
        return result;
    }

    /// <summary>The newest version, once any file that holds the log is in it whole and memory has caught up.</summary>
    public Task<long> SettleAsync() => WriteLogAsync(log => Task.FromResult(log.Version));

    /// <summary>
    /// Appends the one entry that <paramref name="change"/> makes of the newest state, if it makes one.
    /// </summary>
    public Task ChangeAsync(
        Caller caller,
        Func<Snapshot, Transaction, Task<(EntryKind Kind, string? Detail)?>> change
    ) =>
        WriteLogAsync(async log =>
        {
            await CatchUpAsync(log.Start);
            if (await change(Current, log.Transaction) is { } entry)
                log.Append(entry.Kind, entry.Detail, caller);
            return log.Version;
        });

    /// <summary>Learning waits meanwhile, and nothing of the projection may be kept.</summary>
    public async Task<T> ReadProjectionAsync<T>(Func<LogProjection, T> read)
    {
        using var lease = await projectionLock.TakeAsync(ProjectionTimeout);
        return read(projection);
    }

    /// <summary>The outcomes that the learner has counted.</summary>
    public Task<Evidence> EvidenceAsync() =>
        ReadProjectionAsync(now =>
            Evidence.Of(now.Settings.Levels, now.Learner.Counts, withoutH: now.Learner.WithoutH.Counts[0])
        );

    /// <summary>The snapshot at a version, from a checkpoint and the log after it.</summary>
    public async Task<Snapshot> RebuildAsync(long version, ConnectionPool pool = ConnectionPool.Shared) =>
        await RebuildAsync([version], pool).SingleAsync();

    /// <summary>Those at these rising versions, in one pass. They have only their own thresholds, and so hold no counts.</summary>
    public ValueTask<List<Snapshot>> HistoryAsync(IEnumerable<long> versions) =>
        RebuildAsync(versions, ConnectionPool.Shared)
            .Select(past => past with { Policy = past.Policy.WithoutCounts() })
            .ToListAsync();

    /// <summary>Adds the snapshot that this one is pinned to, if any.</summary>
    public async ValueTask<Snapshot> WithPinAsync(Snapshot snapshot, ConnectionPool pool = ConnectionPool.Reserved)
    {
        if (snapshot.PinnedVersion is not { } version)
            return snapshot;
        if (current?.Pinned is { } known && known.Version == version)
            return snapshot.With(known);

        return snapshot.With(await RebuildAsync(version, pool));
    }

    private async IAsyncEnumerable<Snapshot> RebuildAsync(IEnumerable<long> versions, ConnectionPool pool)
    {
        LogProjection? past = null;
        foreach (var version in versions)
        {
            past ??= await Checkpoint.RestoreAsync(checkpoints, Id, version, pool);
            await logs.ReadAsync(past.Head, version, pool, past.Apply);
            yield return past.SnapshotAt(version);
        }
    }

    private async Task ReadUpToAsync(LogHead head)
    {
        if (projection.Version < 0 && head.Version > 0)
            projection = await Checkpoint.RestoreAsync(checkpoints, Id, head.Version, ConnectionPool.Reserved);
        await logs.ReadAsync(projection.Head, head.Version, ConnectionPool.Reserved, projection.Apply);

        // Without a stamp, the head's own entry was missing already when the counter was read.
        if (projection.Version < head.Version)
        {
            throw head.Stamp == 0 || await logs.HasAsync(head, ConnectionPool.Reserved)
                ? projection.Missing()
                : new LogReplacedException();
        }

        if (projection.Version == head.Version && projection.Head != head)
            throw new LogReplacedException();
    }

    /// <summary>Null if a file holds the log.</summary>
    private async Task<(LogWriter, T)?> TryWriteAsync<T>(
        string[] ids,
        Func<LogWriter, Dictionary<string, StoredCase>, Task<T>> write
    )
    {
        var known = reached;
        await using var transaction = await database.BeginAsync();
        var locked = await transaction.LockLogAsync(Id, known.Version, ids);
        if (locked is null || locked.KnownStamp != known.Stamp)
            throw new LogReplacedException();
        if (locked.HeldImportId is not null)
            return null;

        var log = new LogWriter(transaction, locked);
        var result = await write(log, locked.Cases);
        await log.CommitAsync();
        return (log, result);
    }
}
