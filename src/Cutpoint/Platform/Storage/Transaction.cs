using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>A log as its writer finds it, once it has the lock.</summary>
/// <param name="HeldImportId">The file whose outcomes must all be appended before anything else is.</param>
/// <param name="KnownStamp">The stamp of the entry that the writer asked about; null if the log has no such
/// entry.</param>
/// <param name="Cases">The interactions that the writer asked for.</param>
internal sealed record LockedLog(
    LogHead Head,
    long? HeldImportId,
    long? KnownStamp,
    Dictionary<string, StoredCase> Cases,
    bool HasLineage
);

/// <summary>
/// A writing transaction that is durable once committed. Disposing it without a commit rolls it back.
/// </summary>
internal abstract class Transaction : IAsyncDisposable
{
    /// <summary>Those of <see cref="StoredCase"/> after its id. A decided case does not look at the imports.</summary>
    public const string CaseColumns = """
        i.level, i.b, CASE WHEN i.withheld THEN FALSE ELSE i.decision END, i.y, i.action, i.outcome_version,
        i.import_id IS NULL OR i.decided_at IS NOT NULL,
        i.import_id IS NOT NULL AND i.import_id IN (SELECT id FROM imports),
        COALESCE(i.decided_at, i.created_at), i.outcome_at, i.value, i.gain, i.loss
        """;

    /// <summary>
    /// For a deployment and a known version: the newest version, its stamp, the held import, the known version's
    /// stamp, and whether it has a lineage.
    /// </summary>
    protected const string DescribeLog = """
        SELECT d.version, (SELECT created_at FROM log WHERE deployment_id = $1 AND version = d.version),
            d.held_import_id, (SELECT created_at FROM log WHERE deployment_id = $1 AND version = $2), d.lineage IS NOT NULL
        FROM deployments d WHERE id = $1 AND name IS NOT NULL
        """;

    private CutpointContext? context;

    /// <summary>EF Core inside this transaction, for the writes that are too rare to need SQL of their own.</summary>
    public CutpointContext Context => context ??= Enlist();

    /// <summary>
    /// Keeps other writers off a deployment's log, and reads in the same round trip. Null if the deployment is deleted.
    /// </summary>
    public abstract Task<LockedLog?> LockLogAsync(long deploymentId, long knownVersion = 0, string[]? ids = null);

    public abstract Task<Dictionary<string, StoredCase>> FindAsync(long deploymentId, string[] ids);

    /// <summary>Whole rows, where <see cref="FindAsync"/> gives only what an outcome needs.</summary>
    public Task<Dictionary<string, Interaction>> FindWholeAsync(long deploymentId, IEnumerable<string> ids) =>
        Lookup(Context.Interactions, "deployment_id", deploymentId, "id", [.. ids.Distinct()])
            .ToDictionaryAsync(row => row.Id);

    /// <summary>The same, but none if the log has lost this entry. A deleted deployment keeps its rows for a while, and has lost it.</summary>
    public Task<Dictionary<string, Interaction>> FindWholeAsync(LogHead head, IEnumerable<string> ids)
    {
        var entry = Context.EntryAt(head);
        return Lookup(Context.Interactions, "deployment_id", head.DeploymentId, "id", [.. ids.Distinct()])
            .Where(_ => entry.Any())
            .ToDictionaryAsync(row => row.Id);
    }

    public Task<List<StagedOutcome>> FindStagedAsync(long importId, IEnumerable<string> ids) =>
        Lookup(Context.StagedOutcomes, "import_id", importId, "interaction_id", [.. ids.Distinct()]).ToListAsync();

    public Task<List<RepeatedReport>> FindRepeatsAsync(long deploymentId, string[] ids) =>
        Lookup(Context.RepeatedReports, "deployment_id", deploymentId, "interaction_id", ids).ToListAsync();

    /// <summary>Of several that are alike, the first stays.</summary>
    public abstract Task AddRepeatsAsync(IReadOnlyList<RepeatedReport> repeats);

    public abstract Task UpdateCasesAsync(IReadOnlyList<CaseUpdate> updates);

    /// <summary>Stores the <see cref="Interaction.Scores"/> of these rows.</summary>
    public abstract Task UpdateScoresAsync(IReadOnlyList<Interaction> rows);

    /// <summary>
    /// Stores each row unless its id is taken, also by an earlier row of the list, or its deployment is deleted.
    /// </summary>
    public abstract Task<bool[]> InsertAsync(IReadOnlyList<Interaction> rows);

    /// <summary>
    /// The same for rows that were decided as of these heads. It passes over a deployment whose log no longer has one
    /// of them, and fails rather than wait long for an id that another transaction holds. A row from before its
    /// deployment's open day is stored as of the start of that day.
    /// </summary>
    public abstract Task<bool[]> InsertDecisionsAsync(IReadOnlyList<Interaction> rows, IReadOnlyList<LogHead> basis);

    /// <summary>Waits for the deployment's decisions that are being inserted, and holds off others.</summary>
    public virtual Task HoldOffDecisionsAsync(long deploymentId) => Task.CompletedTask;

    public abstract Task StageAsync(IReadOnlyList<StagedOutcome> outcomes);

    /// <summary>
    /// Appends to the locked log, moves its counter, and brings the interactions in line with the entries.
    /// </summary>
    public abstract Task AppendAsync(IReadOnlyList<LogEntry> entries);

    /// <summary>
    /// Returns once what it wrote and all that it read is durable, so a retry may be acknowledged from what it found.
    /// </summary>
    public abstract Task CommitAsync();

    public virtual async Task AppendAndCommitAsync(
        IReadOnlyList<LogEntry> entries,
        IReadOnlyList<RepeatedReport> repeats
    )
    {
        if (repeats.Count > 0)
            await AddRepeatsAsync(repeats);
        if (entries.Count > 0)
            await AppendAsync(entries);
        await CommitAsync();
    }

    public ValueTask DisposeAsync()
    {
        context?.Dispose();
        return EndAsync();
    }

    /// <summary>
    /// The rows whose key begins with this number and one of these ids, by one lookup each whatever the planner
    /// believes.
    /// </summary>
    protected abstract IQueryable<TRow> Lookup<TRow>(
        DbSet<TRow> table,
        string numberColumn,
        long number,
        string idColumn,
        string[] ids
    )
        where TRow : class;

    protected abstract CutpointContext Enlist();

    protected abstract ValueTask EndAsync();
}
