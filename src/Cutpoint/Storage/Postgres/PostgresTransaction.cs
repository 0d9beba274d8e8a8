using Cutpoint.Storage.Tables;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Cutpoint.Storage.Postgres;

/// <summary>The hot writes on PostgreSQL: each is one round trip, with an array per column.</summary>
internal sealed class PostgresTransaction(PostgresDatabase database, NpgsqlConnection connection, NpgsqlTransaction? transaction) : Transaction
{
    private static readonly string DurableTransaction = PostgresDatabase.Durable(forTransaction: true);

    // The timeout frees the lock of a replica that vanished without closing its connection.
    private const string LockLog = """
        SELECT version, set_config('idle_in_transaction_session_timeout', '60s', true)
        FROM deployments WHERE id = $1 AND name IS NOT NULL FOR NO KEY UPDATE
        """;

    // A lookup per id, whatever the statistics say of a deployment that they have not seen yet.
    private const string FindCases = $"SELECT i.id, {CaseColumns} FROM unnest($2) AS wanted (id), LATERAL (SELECT * FROM interactions WHERE deployment_id = $1 AND id = wanted.id OFFSET 0) i";

    // The share lock holds off a deletion but not a writer of the log.
    private static readonly string InsertInteractions = $"""
        INSERT INTO interactions ({Columns.OfInteraction.Names()})
        SELECT * FROM ({Unnest(Columns.OfInteraction)}) AS row
        WHERE deployment_id = ANY (ARRAY(SELECT id FROM deployments WHERE id = ANY ($1) AND name IS NOT NULL FOR KEY SHARE))
        ON CONFLICT DO NOTHING RETURNING deployment_id, id
        """;

    private static readonly string InsertEntries = $"INSERT INTO log ({Columns.OfLog.Names()}) {Unnest(Columns.OfLog)}";

    private static readonly string UpdateOutcomes = $"""
        UPDATE interactions i SET y = e.y, action = e.action, outcome_version = e.version
        FROM ({Unnest(Columns.OfOutcome)}) AS e
        WHERE i.deployment_id = e.deployment_id AND i.id = e.interaction_id
        """;

    public override Task<bool[]> InsertAsync(IReadOnlyList<Interaction> rows)
    {
        var firstWith = new Dictionary<(long, string), int>(rows.Count);
        var distinct = rows.Where((row, index) => firstWith.TryAdd((row.DeploymentId, row.Id), index)).ToList();

        // One order for all keeps replicas from deadlocking on the same ids.
        distinct.Sort((a, b) => a.DeploymentId != b.DeploymentId ? a.DeploymentId.CompareTo(b.DeploymentId) : string.CompareOrdinal(a.Id, b.Id));
        return SendAsync([Command(InsertInteractions, Columns.OfInteraction, distinct), .. Durably()], async row =>
        {
            var inserted = new bool[rows.Count];
            while (await row.ReadAsync())
                inserted[firstWith[(row.GetInt64(0), row.GetString(1))]] = true;
            return inserted;
        });
    }

    public override Task<long?> LockLogAsync(long deploymentId) => SendAsync([Command(LockLog, deploymentId)], ReadVersionAsync);

    public override Task<Dictionary<string, StoredCase>> FindAsync(long deploymentId, string[] ids) => SendAsync([Command(FindCases, deploymentId, ids)], ReadCasesAsync);

    // The second statement takes its snapshot after the first has its lock, so it sees all that the last holder wrote.
    public override Task<(long? Version, Dictionary<string, StoredCase> Found)> LockAndFindAsync(long deploymentId, string[] ids) =>
        SendAsync([Command(LockLog, deploymentId), Command(FindCases, deploymentId, ids)], async row =>
        {
            var version = await ReadVersionAsync(row);
            await row.NextResultAsync();
            return (version, await ReadCasesAsync(row));
        });

    public override Task AppendAsync(IReadOnlyList<LogEntry> entries) => SendAsync(Appending(entries), Task.FromResult);

    public override Task AppendAndCommitAsync(IReadOnlyList<LogEntry> entries) => SendAsync([.. Appending(entries), .. Durably(), Command("COMMIT")], Task.FromResult);

    public override Task CommitAsync() => SendAsync([.. Durably(), Command("COMMIT")], Task.FromResult);

    protected override CutpointContext Enlist()
    {
        var context = database.CreateContext(connection);
        context.Database.UseTransaction(transaction);
        return context;
    }

    protected override async ValueTask EndAsync()
    {
        await using (connection)
            await (transaction?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    private static async Task<long?> ReadVersionAsync(NpgsqlDataReader row) => await row.ReadAsync() ? row.GetInt64(0) : null;

    private static async Task<Dictionary<string, StoredCase>> ReadCasesAsync(NpgsqlDataReader row)
    {
        Dictionary<string, StoredCase> found = [];
        while (await row.ReadAsync())
        {
            var stored = new StoredCase(
                row.GetString(0), row.GetInt32(1), row.GetInt32(2), row.GetFieldValue<bool?>(3), row.GetFieldValue<bool?>(4), row.GetFieldValue<bool?>(5),
                row.GetFieldValue<long?>(6), row.GetFieldValue<long?>(7), row.GetBoolean(8));
            found[stored.Id] = stored;
        }

        return found;
    }

    /// <summary>In the select list the arrays are stepped through together; in FROM, each would first be copied into a table.</summary>
    private static string Unnest<TRow>(Column<TRow>[] columns) => "SELECT " + string.Join(", ", columns.Select((column, index) => $"unnest(${index + 1}) AS {column.Name}"));

    private static NpgsqlBatchCommand[] Appending(IReadOnlyList<LogEntry> entries) =>
    [
        Command(InsertEntries, Columns.OfLog, entries),
        Command(UpdateOutcomes, Columns.OfOutcome, [.. entries.Reverse().Where(entry => entry.InteractionId is not null).DistinctBy(entry => entry.InteractionId)]),
        Command("UPDATE deployments SET version = $2 WHERE id = $1", entries[^1].DeploymentId, entries[^1].Version),
    ];

    private static NpgsqlBatchCommand Command<TRow>(string sql, Column<TRow>[] columns, IReadOnlyList<TRow> rows) =>
        Command(sql, [.. columns.Select(column => column.Values(rows))]);

    private static NpgsqlBatchCommand Command(string sql, params object[] values)
    {
        var command = new NpgsqlBatchCommand(sql);
        foreach (var value in values)
            command.Parameters.Add(new NpgsqlParameter { Value = value });
        return command;
    }

    /// <summary>A session of our own has been made durable once and for all.</summary>
    private NpgsqlBatchCommand[] Durably() => database.OwnsSessions ? [] : [Command(DurableTransaction)];

    /// <summary>One round trip. <paramref name="read"/> gets the first command's rows.</summary>
    private async Task<T> SendAsync<T>(NpgsqlBatchCommand[] commands, Func<NpgsqlDataReader, Task<T>> read)
    {
        await using var batch = new NpgsqlBatch(connection);
        foreach (var command in commands)
            batch.BatchCommands.Add(command);
        if (database.OwnsSessions)
            await batch.PrepareAsync();

        await using var reader = await batch.ExecuteReaderAsync();
        var result = await read(reader);
        while (await reader.NextResultAsync())
        {
            // A commit comes at the very end, and only reading that far shows if it failed.
        }

        return result;
    }
}
