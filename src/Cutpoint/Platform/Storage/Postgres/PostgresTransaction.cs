using Cutpoint.Core;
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
    public override Task<bool[]> InsertAsync(IReadOnlyList<Interaction> rows) =>
        InsertAsync(Statements.InsertInteractions, Columns.OfInteraction, rows);

    public override Task<bool[]> InsertDecisionsAsync(IReadOnlyList<Interaction> rows, IReadOnlyList<LogHead> basis) =>
        InsertAsync(
            Statements.InsertDecisions,
            Columns.OfDecision,
            rows,
            basis.Select(head => head.DeploymentId).ToArray(),
            basis.Select(head => head.Version).ToArray(),
            basis.Select(head => head.Stamp).ToArray()
        );

    public override Task HoldOffDecisionsAsync(long deploymentId) =>
        SendAsync([Command(Statements.HoldOffDecisions, deploymentId)], Task.FromResult);

    public override Task StageAsync(IReadOnlyList<StagedOutcome> outcomes) =>
        SendAsync([Command(Statements.InsertStaged, Columns.OfStaged, outcomes)], Task.FromResult);

    public override Task AddRepeatsAsync(IReadOnlyList<RepeatedReport> repeats) =>
        SendAsync([Command(Statements.InsertRepeats, Columns.OfRepeat, repeats)], Task.FromResult);

    public override Task UpdateCasesAsync(IReadOnlyList<CaseUpdate> updates) =>
        SendAsync([Command(Statements.UpdateCases, Columns.OfUpdate, updates)], Task.FromResult);

    public override Task UpdateScoresAsync(IReadOnlyList<Interaction> rows) =>
        SendAsync([Command(Statements.UpdateScores, Columns.OfScores, rows)], Task.FromResult);

    public override Task<Dictionary<string, StoredCase>> FindAsync(long deploymentId, string[] ids) =>
        SendAsync([Command(Statements.FindCases, deploymentId, ids)], ReadCasesAsync);

    // The later statements take their snapshots after the first has its lock, so they see all that the last holder
    // wrote.
    public override Task<LockedLog?> LockLogAsync(long deploymentId, long knownVersion = 0, string[]? ids = null) =>
        SendAsync(
            [
                Command(Statements.LockLog, deploymentId),
                Command(DescribeLog, deploymentId, knownVersion),
                Command(Statements.FindCases, deploymentId, ids ?? []),
            ],
            async row =>
            {
                await row.NextResultAsync();
                if (!await row.ReadAsync())
                    return null;

                var head = new LogHead(deploymentId, Version: row.GetInt64(0), Stamp: row.GetFieldValue<long?>(1) ?? 0);
                var heldImportId = row.GetFieldValue<long?>(2);
                var knownStamp = row.GetFieldValue<long?>(3);
                var hasLineage = row.GetBoolean(4);
                await row.NextResultAsync();
                return new LockedLog(head, heldImportId, knownStamp, await ReadCasesAsync(row), hasLineage);
            }
        );

    public override Task AppendAsync(IReadOnlyList<LogEntry> entries) => SendAsync(Appending(entries), Task.FromResult);

    public override Task AppendAndCommitAsync(IReadOnlyList<LogEntry> entries, IReadOnlyList<RepeatedReport> repeats)
    {
        NpgsqlBatchCommand[] noting =
            repeats.Count == 0 ? [] : [Command(Statements.InsertRepeats, Columns.OfRepeat, repeats)];
        var appending = entries.Count == 0 ? [Command(Statements.WriteSomething)] : Appending(entries);
        return SendAsync([.. noting, .. appending, Command("COMMIT")], Task.FromResult);
    }

    /// <summary>Only stores the entries, for a log whose counter and interactions are copied as they stand.</summary>
    public Task CopyAsync(IReadOnlyList<LogEntry> entries) =>
        SendAsync([Command(Statements.InsertEntries, Columns.OfLog, entries)], Task.FromResult);

    public override Task CommitAsync() =>
        SendAsync([Command(Statements.WriteSomething), Command("COMMIT")], Task.FromResult);

    protected override IQueryable<TRow> Lookup<TRow>(
        DbSet<TRow> table,
        string numberColumn,
        long number,
        string idColumn,
        string[] ids
    )
    {
        var sql = Statements.Lookup(table.EntityType.GetTableName()!, numberColumn, idColumn);
        return table.FromSqlRaw(sql, number, ids);
    }

    protected override CutpointContext Enlist()
    {
        var context = new PostgresContext(connection, ownsConnection: false);
        context.Database.UseTransaction(transaction);

        // EF Core ignores a failure to release a savepoint, which would hide that the connection was lost.
        context.Database.AutoSavepointsEnabled = false;
        return context;
    }

    protected override async ValueTask EndAsync()
    {
        await using (connection)
            await (transaction?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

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
                IsDated: row.GetBoolean(7),
                Staged: row.GetBoolean(8),
                DecidedAt: row.GetInt64(9),
                OutcomeAt: row.GetFieldValue<long?>(10)
            )
            {
                Value = row.GetFieldValue<long?>(11),
                Stakes = Stakes.Of(gain: row.GetFieldValue<long?>(12), loss: row.GetFieldValue<long?>(13)),
            };
            found[stored.Id] = stored;
        }

        return found;
    }

    private static NpgsqlBatchCommand[] Appending(IReadOnlyList<LogEntry> entries) =>
        [
            Command(Statements.InsertEntries, Columns.OfLog, entries),
            Command(Statements.UpdateCases, Columns.OfUpdate, CaseUpdate.After(entries)),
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

    private Task<bool[]> InsertAsync(
        string sql,
        Column<Interaction>[] columns,
        IReadOnlyList<Interaction> rows,
        params long[][] extras
    )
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
        var insert = Command(sql, [.. columns.Select(column => column.Values(distinct)), .. extras]);

        // A session of our own has its settings once and for all, and an explicit transaction from its start.
        var hasSettings = host.OwnsSessions || transaction is not null;
        return SendAsync(hasSettings ? [insert] : [insert, Command(Statements.SettingsForTransaction)], async row =>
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
            host.MarkSuspect();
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
