using Cutpoint.Storage.Tables;

namespace Cutpoint.Storage;

/// <summary>What an outcome or an import needs to know of a stored interaction.</summary>
/// <param name="Staged">It belongs to an import that has not been committed.</param>
internal sealed record StoredCase(string Id, int Level, int B, bool? Decision, bool? Y, bool? Action, long? OutcomeVersion, long? ImportId, bool Staged);

/// <summary>A writing transaction that is durable once committed. Disposing it without a commit rolls it back.</summary>
internal abstract class Transaction : IAsyncDisposable
{
    /// <summary>Those of <see cref="StoredCase"/> after its id.</summary>
    protected const string CaseColumns = "i.level, i.b, i.decision, i.y, i.action, i.outcome_version, i.import_id, EXISTS (SELECT 1 FROM imports WHERE imports.id = i.import_id)";

    private CutpointContext? context;

    /// <summary>EF Core inside this transaction, for the writes that are too rare to need SQL of their own.</summary>
    public CutpointContext Context => context ??= Enlist();

    /// <summary>Keeps other writers off a deployment's log. Returns its newest version, or null if it is deleted.</summary>
    public abstract Task<long?> LockLogAsync(long deploymentId);

    /// <summary><see cref="LockLogAsync"/> and then <see cref="FindAsync"/>.</summary>
    public virtual async Task<(long? Version, Dictionary<string, StoredCase> Found)> LockAndFindAsync(long deploymentId, string[] ids) =>
        (await LockLogAsync(deploymentId), await FindAsync(deploymentId, ids));

    public abstract Task<Dictionary<string, StoredCase>> FindAsync(long deploymentId, string[] ids);

    /// <summary>Stores each row unless its id is taken, also by an earlier row of the list, or its deployment is deleted.</summary>
    public abstract Task<bool[]> InsertAsync(IReadOnlyList<Interaction> rows);

    /// <summary>Appends to the locked log, moves its counter, and brings the interactions in line with the entries.</summary>
    public abstract Task AppendAsync(IReadOnlyList<LogEntry> entries);

    public abstract Task CommitAsync();

    public virtual async Task AppendAndCommitAsync(IReadOnlyList<LogEntry> entries)
    {
        await AppendAsync(entries);
        await CommitAsync();
    }

    public ValueTask DisposeAsync()
    {
        context?.Dispose();
        return EndAsync();
    }

    protected abstract CutpointContext Enlist();

    protected abstract ValueTask EndAsync();
}
