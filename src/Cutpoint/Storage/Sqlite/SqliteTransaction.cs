using Cutpoint.Storage.Tables;

namespace Cutpoint.Storage.Sqlite;

/// <summary>The hot writes on SQLite. The transaction holds the file's only write lock, so it needs no row locks.</summary>
internal sealed class SqliteTransaction(Database database, SqliteWriter writer, Action<bool> endTurn) : Transaction
{
    private static readonly string InsertInteraction =
        $"INSERT INTO interactions ({Columns.OfInteraction.Names()}) VALUES ({Columns.OfInteraction.Placeholders()}) ON CONFLICT DO NOTHING";

    private static readonly string InsertEntry = $"INSERT INTO log ({Columns.OfLog.Names()}) VALUES ({Columns.OfLog.Placeholders()})";

    private bool committed;

    public override Task<long?> LockLogAsync(long deploymentId) => Task.FromResult(VersionOf(deploymentId));

    public override Task<Dictionary<string, StoredCase>> FindAsync(long deploymentId, string[] ids)
    {
        var found = new Dictionary<string, StoredCase>(ids.Length);
        foreach (var id in ids)
        {
            if (writer.Query($"SELECT {CaseColumns} FROM interactions i WHERE deployment_id = ?1 AND id = ?2", deploymentId, id) is { } row)
                found[id] = new StoredCase(id, (int)row[0]!, (int)row[1]!, Bit(row[2]), Bit(row[3]), Bit(row[4]), row[5], row[6], row[7] == 1);
        }

        return Task.FromResult(found);

        static bool? Bit(long? value) => value is null ? null : value == 1;
    }

    public override Task<bool[]> InsertAsync(IReadOnlyList<Interaction> rows)
    {
        var existing = rows.Select(row => row.DeploymentId).Distinct().Where(id => VersionOf(id) is not null).ToHashSet();
        return Task.FromResult(rows.Select(row => existing.Contains(row.DeploymentId) && writer.Execute(InsertInteraction, Columns.OfInteraction, row)).ToArray());
    }

    public override Task AppendAsync(IReadOnlyList<LogEntry> entries)
    {
        foreach (var entry in entries)
        {
            writer.Execute(InsertEntry, Columns.OfLog, entry);
            if (entry.InteractionId is not null)
                writer.Execute("UPDATE interactions SET y = ?3, action = ?4, outcome_version = ?5 WHERE deployment_id = ?1 AND id = ?2", Columns.OfOutcome, entry);
        }

        writer.Query("UPDATE deployments SET version = ?2 WHERE id = ?1", entries[^1].DeploymentId, entries[^1].Version);
        return Task.CompletedTask;
    }

    public override Task CommitAsync()
    {
        writer.Query("COMMIT");
        committed = true;
        return Task.CompletedTask;
    }

    protected override CutpointContext Enlist()
    {
        // EF Core cannot see the transaction, and must not start one of its own inside it.
        var context = database.CreateContext(writer.Connection);
        context.Database.AutoTransactionBehavior = Microsoft.EntityFrameworkCore.AutoTransactionBehavior.Never;
        return context;
    }

    protected override ValueTask EndAsync()
    {
        endTurn(committed);
        return ValueTask.CompletedTask;
    }

    private long? VersionOf(long deploymentId) => writer.Query("SELECT version FROM deployments WHERE id = ?1 AND name IS NOT NULL", deploymentId)?[0];
}
