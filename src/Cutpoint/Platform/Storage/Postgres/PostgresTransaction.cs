using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Cutpoint.Platform.Storage.Postgres;

/// <summary>The hot writes on PostgreSQL: each is one round trip, with an array per column.</summary>
internal sealed class PostgresTransaction(
    PostgresHost host,
    NpgsqlConnection connection,
    NpgsqlTransaction? transaction
) : Transaction
{
    // Longer than another replica takes to commit the same id, and too short for callers who share the batch to mind.
    private const string DecisionLockTimeout = "100ms";

    private const string LockLog = "SELECT FROM deployments WHERE id = $1 AND name IS NOT NULL FOR NO KEY UPDATE";

    private const string WriteSomething =
        "INSERT INTO heartbeat (id) SELECT 1 WHERE txid_current_if_assigned() IS NULL ON CONFLICT (id) DO UPDATE SET id = 1";

    private static readonly string SettingsForTransaction = PostgresHost.WriterSettings(forTransaction: true);

    // A lookup per id, whatever the statistics say of a deployment that they have not seen yet.
    private const string FindCases =
        $"SELECT i.id, {CaseColumns} FROM unnest($2) AS wanted (id), LATERAL (SELECT * FROM interactions WHERE deployment_id = $1 AND id = wanted.id OFFSET 0) i";

    // The share lock holds off a deletion but not a writer of the log.
    private static readonly string InsertInteractions = InsertWhere(
        "SELECT id FROM deployments WHERE id = ANY ($1) AND name IS NOT NULL FOR KEY SHARE"
    );

    // The timeout is set once the tables are locked, so it cuts short only the wait for a row.
    private static readonly string InsertDecisions = InsertWhere(
        $"""
        SELECT id FROM deployments d
        WHERE id = ANY ({Extra(
            1
        )}) AND name IS NOT NULL AND set_config('lock_timeout', '{DecisionLockTimeout}', true) IS NOT NULL AND id <> ALL (ARRAY(
            SELECT head.deployment_id FROM (SELECT unnest({Extra(1)}) AS deployment_id, unnest({Extra(
            2
        )}) AS version, unnest({Extra(3)}) AS stamp) head
            WHERE head.stamp IS DISTINCT FROM (SELECT created_at FROM log WHERE deployment_id = head.deployment_id AND version = head.version)))
        FOR KEY SHARE
        """
    );

    private static readonly string InsertStaged =
        $"INSERT INTO staged_outcomes ({Columns.OfStaged.Names()}) {Unnest(Columns.OfStaged)}";

    private static readonly string InsertEntries = $"INSERT INTO log ({Columns.OfLog.Names()}) {Unnest(Columns.OfLog)}";

    private static readonly string UpdateOutcomes = $"""
        UPDATE interactions i SET y = e.y, action = e.action, outcome_version = e.version
        FROM ({Unnest(Columns.OfOutcome)}) AS e
        WHERE i.deployment_id = e.deployment_id AND i.id = e.interaction_id
        """;

    public override Task<bool[]> InsertAsync(IReadOnlyList<Interaction> rows) => InsertAsync(InsertInteractions, rows);

    public override Task<bool[]> InsertDecisionsAsync(IReadOnlyList<Interaction> rows, IReadOnlyList<LogHead> basis) =>
        InsertAsync(
            InsertDecisions,
            rows,
            basis.Select(head => head.DeploymentId).ToArray(),
            basis.Select(head => head.Version).ToArray(),
            basis.Select(head => head.Stamp).ToArray()
        );

    public override Task StageAsync(IReadOnlyList<StagedOutcome> outcomes) =>
        SendAsync([Command(InsertStaged, Columns.OfStaged, outcomes)], Task.FromResult);

    public override Task<Dictionary<string, StoredCase>> FindAsync(long deploymentId, string[] ids) =>
        SendAsync([Command(FindCases, deploymentId, ids)], ReadCasesAsync);

    // The later statements take their snapshots after the first has its lock, so they see all that the last holder wrote.
    public override Task<LockedLog?> LockLogAsync(long deploymentId, long knownVersion = 0, string[]? ids = null) =>
        SendAsync(
            [
                Command(LockLog, deploymentId),
                Command(DescribeLog, deploymentId, knownVersion),
                Command(FindCases, deploymentId, ids ?? []),
            ],
            async row =>
            {
                await row.NextResultAsync();
                if (!await row.ReadAsync())
                    return null;

                var head = new LogHead(deploymentId, Version: row.GetInt64(0), Stamp: row.GetFieldValue<long?>(1) ?? 0);
                var heldImportId = row.GetFieldValue<long?>(2);
                var knownStamp = row.GetFieldValue<long?>(3);
                await row.NextResultAsync();
                return new LockedLog(head, heldImportId, knownStamp, await ReadCasesAsync(row));
            }
        );

    public override Task AppendAsync(IReadOnlyList<LogEntry> entries) => SendAsync(Appending(entries), Task.FromResult);

    public override Task AppendAndCommitAsync(IReadOnlyList<LogEntry> entries) =>
        SendAsync([.. Appending(entries), Command("COMMIT")], Task.FromResult);

    public override Task CommitAsync() => SendAsync([Command(WriteSomething), Command("COMMIT")], Task.FromResult);

    protected override IQueryable<TRow> Lookup<TRow>(
        DbSet<TRow> table,
        string numberColumn,
        long number,
        string idColumn,
        string[] ids
    )
    {
        var sql =
            $"SELECT t.* FROM unnest({{1}}) AS wanted (id), LATERAL (SELECT * FROM {table.EntityType.GetTableName()} WHERE {numberColumn} = {{0}} AND {idColumn} = wanted.id OFFSET 0) t";
        return table.FromSqlRaw(sql, number, ids);
    }

    protected override CutpointContext Enlist()
    {
        var context = new PostgresContext(connection, ownsConnection: false);
        context.Database.UseTransaction(transaction);
        return context;
    }

    protected override async ValueTask EndAsync()
    {
        await using (connection)
            await (transaction?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    private static string InsertWhere(string deployments) =>
        $"""
            INSERT INTO interactions ({Columns.OfInteraction.Names()})
            SELECT * FROM ({Unnest(Columns.OfInteraction)}) AS row WHERE deployment_id = ANY (ARRAY({deployments}))
            ON CONFLICT DO NOTHING RETURNING deployment_id, id
            """;

    /// <summary>A parameter after those of an interaction's columns.</summary>
    private static string Extra(int number) => $"${Columns.OfInteraction.Length + number}";

    private static async Task<Dictionary<string, StoredCase>> ReadCasesAsync(NpgsqlDataReader row)
    {
        Dictionary<string, StoredCase> found = [];
        while (await row.ReadAsync())
        {
            var stored = new StoredCase(
                Id: row.GetString(0),
                Level: row.GetInt32(1),
                B: row.GetInt32(2),
                Decision: row.GetFieldValue<bool?>(3),
                Y: row.GetFieldValue<bool?>(4),
                Action: row.GetFieldValue<bool?>(5),
                OutcomeVersion: row.GetFieldValue<long?>(6),
                ImportId: row.GetFieldValue<long?>(7),
                Staged: row.GetBoolean(8)
            );
            found[stored.Id] = stored;
        }

        return found;
    }

    /// <summary>In the select list the arrays are stepped through together; in FROM, each would first be copied into a table.</summary>
    private static string Unnest<TRow>(Column<TRow>[] columns) =>
        "SELECT " + string.Join(", ", columns.Select((column, index) => $"unnest(${index + 1}) AS {column.Name}"));

    private static NpgsqlBatchCommand[] Appending(IReadOnlyList<LogEntry> entries) =>
        [
            Command(InsertEntries, Columns.OfLog, entries),
            Command(
                UpdateOutcomes,
                Columns.OfOutcome,
                [
                    .. entries
                        .Reverse()
                        .Where(entry => entry.InteractionId is not null)
                        .DistinctBy(entry => entry.InteractionId),
                ]
            ),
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

    private Task<bool[]> InsertAsync(string sql, IReadOnlyList<Interaction> rows, params long[][] extras)
    {
        var firstWith = new Dictionary<(long, string), int>(rows.Count);
        var distinct = rows.Where((row, index) => firstWith.TryAdd((row.DeploymentId, row.Id), index)).ToList();

        // One order for all keeps replicas from deadlocking on the same ids.
        distinct.Sort(
            (a, b) =>
                a.DeploymentId != b.DeploymentId
                    ? a.DeploymentId.CompareTo(b.DeploymentId)
                    : string.CompareOrdinal(a.Id, b.Id)
        );
        var insert = Command(sql, [.. Columns.OfInteraction.Select(column => column.Values(distinct)), .. extras]);

        // A session of our own has its settings once and for all, and an explicit transaction from its start.
        var hasSettings = host.OwnsSessions || transaction is not null;
        return SendAsync(hasSettings ? [insert] : [insert, Command(SettingsForTransaction)], async row =>
        {
            var inserted = new bool[rows.Count];
            while (await row.ReadAsync())
                inserted[firstWith[(row.GetInt64(0), row.GetString(1))]] = true;
            return inserted;
        });
    }

    /// <summary>One round trip. <paramref name="read"/> gets the first command's rows.</summary>
    private async Task<T> SendAsync<T>(NpgsqlBatchCommand[] commands, Func<NpgsqlDataReader, Task<T>> read)
    {
        // If anyone cancels a commit's wait for the standby, only a warning says so. Its text may be in any language.
        var standbyUnconfirmed = false;
        void OnNotice(object sender, NpgsqlNoticeEventArgs sent) =>
            standbyUnconfirmed |= sent.Notice.Routine == "SyncRepWaitForLSN";

        connection.Notice += OnNotice;
        try
        {
            var result = await ExecuteAsync(commands, read);
            return standbyUnconfirmed
                ? throw new UnconfirmedException("The synchronous standby did not confirm a commit.")
                : result;
        }
        catch (Exception error) when (DatabaseFailure.IsOutage(error))
        {
            host.Doubt();
            throw;
        }
        finally
        {
            connection.Notice -= OnNotice;
        }
    }

    private async Task<T> ExecuteAsync<T>(NpgsqlBatchCommand[] commands, Func<NpgsqlDataReader, Task<T>> read)
    {
        await using var batch = new NpgsqlBatch(connection);
        foreach (var command in commands)
            batch.BatchCommands.Add(command);
        if (host.OwnsSessions)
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
