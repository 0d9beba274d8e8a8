using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>Which entries of a log are wanted. Both bounds are left out.</summary>
internal sealed record LogFilter(
    long After = -1,
    long Before = long.MaxValue,
    bool NewestFirst = false,
    bool WithOutcomes = true,
    EntryKind? Kind = null
);

/// <summary>Who changed the settings and when, and whether approval was required afterwards.</summary>
internal sealed record ApprovalSetting(long Version, string By, long At, bool IsRequired);

/// <summary>Reads deployments' logs.</summary>
internal sealed class LogStore(Database database, Scanner scanner)
{
    // Few enough to keep a chunk off the large object heap.
    private const int ChunkEntries = 1000;
    private const int ChunksAhead = 3;

    /// <summary>The interactions that the entries after one version and up to another are about.</summary>
    public static Task<List<string>> InteractionIdsAsync(
        Transaction transaction,
        long deploymentId,
        long after,
        long upTo
    ) =>
        transaction
            .Context.Log.Where(entry =>
                entry.DeploymentId == deploymentId
                && entry.Version > after
                && entry.Version <= upTo
                && entry.InteractionId != null
            )
            .Select(entry => entry.InteractionId!)
            .ToListAsync();

    /// <summary>Follows a case's entries back from this one, to the first that is of none of these kinds.</summary>
    public static async Task<LogEntry?> NewestButAsync(
        Transaction transaction,
        long deploymentId,
        long? version,
        params EntryKind[] passed
    )
    {
        while (version is not null)
        {
            var entry = await transaction.Context.Log.FirstAsync(row =>
                row.DeploymentId == deploymentId && row.Version == version
            );
            if (!passed.Contains(entry.Kind))
                return entry;
            version = entry.PreviousVersion;
        }

        return null;
    }

    /// <summary>By case, its entries up to the one with one of these versions, oldest first.</summary>
    public static async Task<ILookup<string, LogEntry>> HistoriesAsync(
        CutpointContext context,
        long deploymentId,
        IEnumerable<long?> newest
    )
    {
        List<LogEntry> all = [];
        List<long> versions = [.. newest.OfType<long>()];
        while (versions.Count > 0)
        {
            var entries = await context
                .Log.Where(entry => entry.DeploymentId == deploymentId && versions.Contains(entry.Version))
                .ToListAsync();
            all.AddRange(entries);
            versions = [.. entries.Select(entry => entry.PreviousVersion).OfType<long>()];
        }

        return all.OrderBy(entry => entry.Version).ToLookup(entry => entry.InteractionId!);
    }

    /// <param name="view">What is kept of each as it is read, since an entry with counts can be very large.</param>
    public ValueTask<List<T>> EntriesAsync<T>(
        long deploymentId,
        LogFilter filter,
        Func<LogEntry, T> view,
        int limit,
        CancellationToken cancellation
    )
    {
        IQueryable<LogEntry> Query(CutpointContext context)
        {
            var entries =
                from entry in context.Log
                where
                    entry.DeploymentId == deploymentId && entry.Version > filter.After && entry.Version < filter.Before
                where filter.WithOutcomes || (entry.InteractionId == null && entry.Kind != EntryKind.Day)
                where filter.Kind == null || entry.Kind == filter.Kind
                select entry;
            return filter.NewestFirst
                ? entries.OrderByDescending(entry => entry.Version)
                : entries.OrderBy(entry => entry.Version);
        }

        return scanner.PageAsync(context => Query(context).Select(entry => view(entry)), limit, cancellation);
    }

    /// <summary>The newest proposals, pins and removals of pins.</summary>
    public ValueTask<List<LogEntry>> PinsAsync(long deploymentId, int limit, CancellationToken cancellation)
    {
        IQueryable<LogEntry> Query(CutpointContext context) =>
            from entry in context.Log
            where
                entry.DeploymentId == deploymentId
                && entry.InteractionId == null
                && (entry.Kind == EntryKind.Proposal || entry.Kind == EntryKind.Pin || entry.Kind == EntryKind.Unpin)
            orderby entry.Version descending
            select entry;

        return scanner.PageAsync(Query, limit, cancellation);
    }

    /// <summary>Of every entry of settings, oldest first. Their counts can be large, and stay in the database.</summary>
    /// <param name="mark">The text that settings have if they require approval.</param>
    public ValueTask<List<ApprovalSetting>> ApprovalSettingsAsync(
        long deploymentId,
        string mark,
        CancellationToken cancellation
    )
    {
        IQueryable<ApprovalSetting> Query(CutpointContext context) =>
            from entry in context.Log
            where entry.DeploymentId == deploymentId && entry.InteractionId == null && entry.Kind == EntryKind.Settings
            orderby entry.Version
            select new ApprovalSetting(entry.Version, entry.CreatedBy, entry.CreatedAt, entry.Detail!.Contains(mark));

        return scanner.ReadAsync(Query, cancellation).ToListAsync(cancellation);
    }

    /// <summary>The versions of the newest imports and changes of settings.</summary>
    public ValueTask<List<long>> ImportsAndSettingsAsync(long deploymentId, int limit)
    {
        IQueryable<long> Query(CutpointContext context) =>
            from entry in context.Log
            where
                entry.DeploymentId == deploymentId
                && entry.InteractionId == null
                && (
                    entry.Kind == EntryKind.Import
                    || entry.Kind == EntryKind.Undo
                    || entry.Kind == EntryKind.Scores
                    || entry.Kind == EntryKind.Settings
                )
            orderby entry.Version descending
            select entry.Version;

        return scanner.PageAsync(Query, limit, CancellationToken.None);
    }

    /// <summary>
    /// Streams the entries after a head and up to a version or the end, in order, reading a few chunks ahead on other
    /// threads. Each chunk starts with the last entry of the one before, so a failover cannot splice two logs.
    /// </summary>
    public async Task ReadAsync(LogHead after, long upTo, ConnectionPool pool, Action<LogChange> apply)
    {
        var reads = new Queue<Task<List<LogChange>>>();
        var asked = after.Version;
        var reached = after;
        while (reached.Version < upTo)
        {
            for (; asked < upTo && reads.Count < ChunksAhead; asked += ChunkEntries)
            {
                var from = asked;
                reads.Enqueue(
                    Task.Run(() => ReadChunkAsync(after.DeploymentId, from, Math.Min(upTo, from + ChunkEntries), pool))
                );
            }

            var chunk = await reads.Dequeue();
            var overlap = reached.Version < 0 ? 0 : 1;
            if (
                overlap == 1
                && (chunk is not [var first, ..] || first.Version != reached.Version || first.Stamp != reached.Stamp)
            )
            {
                throw new LogReplacedException();
            }

            for (var i = overlap; i < chunk.Count; i++)
                apply(chunk[i]);
            if (chunk is not [.., var last] || last.Version < reached.Version + ChunkEntries)
                return;
            reached = reached with { Version = last.Version, Stamp = last.Stamp };
        }
    }

    public async Task<bool> HasAsync(LogHead head, ConnectionPool pool)
    {
        await using var context = database.CreateContext(pool);
        return await context.HasAsync(head);
    }

    private async Task<List<LogChange>> ReadChunkAsync(long deploymentId, long from, long upTo, ConnectionPool pool)
    {
        // Packed into one number: each further column would cost a rebuild as much again as the row itself.
        const string Sql = """
            SELECT (((((version - @p1) * 8 + COALESCE(acting, 0)) * 256 + kind) * 256 + COALESCE(level, 0)) * 1048576
                    + COALESCE(counted_b, b, 0)) * 16
                + COALESCE(CAST(y AS integer) + 1, 0) * 4 + COALESCE(CAST(previous_y AS integer) + 1, 0),
                created_at, COALESCE(decided_at, created_at), outcome_at, CASE WHEN version > @p1 THEN detail END,
                previous_outcome_at
            FROM log WHERE deployment_id = @p0 AND version >= @p1 AND version <= @p2 ORDER BY version
            """;

        await using var connection = await database.ConnectAsync(pool);
        await using var command = connection.Command(Sql, deploymentId, from, upTo);
        await using var row = await command.ExecuteReaderAsync();
        var changes = new List<LogChange>((int)(upTo - from + 1));
        while (await row.ReadAsync())
        {
            var packed = row.GetInt64(0);
            var version = from + (packed >> 43);
            var kind = (EntryKind)((packed >> 32) & 255);
            changes.Add(
                new LogChange(
                    version,
                    Stamp: row.GetInt64(1),
                    kind,
                    Level: (int)(packed >> 24) & 255,
                    B: (int)(packed >> 4) & 1048575,
                    Y: Bit(packed >> 2),
                    PreviousY: Bit(packed),
                    DecidedAt: row.GetInt64(2),
                    OutcomeAt: row.IsDBNull(3) ? null : row.GetInt64(3),
                    PreviousOutcomeAt: row.IsDBNull(5) ? null : row.GetInt64(5),
                    Acting: (Acting)((packed >> 40) & 7),
                    Detail: row.IsDBNull(4) ? null : row.GetString(4)
                )
            );
        }

        return changes;

        static bool? Bit(long bits) => (bits & 3) == 0 ? null : (bits & 3) == 2;
    }
}
