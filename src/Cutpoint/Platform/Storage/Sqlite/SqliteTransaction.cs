using System.Text.Json;
using Cutpoint.Core;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage.Sqlite;

/// <summary>
/// The hot writes on SQLite. The transaction holds the file's only write lock, so it needs no row locks.
/// </summary>
internal sealed class SqliteTransaction(SqliteWriter writer, Action<bool> releaseWriter) : Transaction
{
    private const string UpdateCase = """
        UPDATE interactions SET y = ?3, action = ?4, outcome_version = ?5, outcome_at = ?6, value = ?7
        WHERE deployment_id = ?1 AND id = ?2
        """;

    private const string UpdateScores = "UPDATE interactions SET scores = ?3 WHERE deployment_id = ?1 AND id = ?2";

    private static readonly string InsertInteraction = $"""
        INSERT INTO interactions ({Columns.OfInteraction.Names()})
        VALUES ({Columns.OfInteraction.Placeholders()}) ON CONFLICT DO NOTHING
        """;

    private static readonly string InsertDecision = $"""
        INSERT INTO interactions ({Columns.OfDecision.Names()})
        VALUES ({Columns.OfDecision.Placeholders()}) ON CONFLICT DO NOTHING
        """;

    private static readonly string InsertEntry =
        $"INSERT INTO log ({Columns.OfLog.Names()}) VALUES ({Columns.OfLog.Placeholders()})";

    private static readonly string InsertStaged =
        $"INSERT INTO staged_outcomes ({Columns.OfStaged.Names()}) VALUES ({Columns.OfStaged.Placeholders()})";

    private static readonly string InsertRepeat = $"""
        INSERT INTO repeated_reports ({Columns.OfRepeat.Names()})
        VALUES ({Columns.OfRepeat.Placeholders()}) ON CONFLICT DO NOTHING
        """;

    private bool committed;

    public override async Task<LockedLog?> LockLogAsync(
        long deploymentId,
        long knownVersion = 0,
        string[]? ids = null
    ) =>
        writer.Query(DescribeLog, deploymentId, knownVersion)
            is [{ } version, var stamp, var heldImportId, var knownStamp, var hasLineage]
            ? new LockedLog(
                new LogHead(deploymentId, version, stamp ?? 0),
                heldImportId,
                knownStamp,
                await FindAsync(deploymentId, ids ?? []),
                HasLineage: hasLineage == 1
            )
            : null;

    public override Task<Dictionary<string, StoredCase>> FindAsync(long deploymentId, string[] ids)
    {
        var found = new Dictionary<string, StoredCase>(ids.Length);
        foreach (var id in ids)
        {
            if (
                writer.Query(
                    $"SELECT {CaseColumns} FROM interactions i WHERE deployment_id = ?1 AND id = ?2",
                    deploymentId,
                    id
                ) is
                { } row
            )
            {
                found[id] = CaseOf(id, row);
            }
        }

        return Task.FromResult(found);
    }

    public override Task<bool[]> InsertAsync(IReadOnlyList<Interaction> rows)
    {
        var writable = OpenDays(rows);
        bool Insert(Interaction row) =>
            writable.ContainsKey(row.DeploymentId) && writer.Execute(InsertInteraction, Columns.OfInteraction, row);

        return Task.FromResult(rows.Select(Insert).ToArray());
    }

    public override Task<bool[]> InsertDecisionsAsync(IReadOnlyList<Interaction> rows, IReadOnlyList<LogHead> basis)
    {
        var writable = OpenDays(rows);
        foreach (var lost in basis.Where(head => !IsInLog(head)))
            writable.Remove(lost.DeploymentId);

        bool Insert(Interaction row)
        {
            if (!writable.TryGetValue(row.DeploymentId, out var openFrom))
                return false;
            row.CreatedAt = Math.Max(row.CreatedAt, openFrom);
            return writer.Execute(InsertDecision, Columns.OfDecision, row);
        }

        return Task.FromResult(rows.Select(Insert).ToArray());
    }

    public override Task StageAsync(IReadOnlyList<StagedOutcome> outcomes) =>
        ExecuteEachAsync(InsertStaged, Columns.OfStaged, outcomes);

    public override Task AddRepeatsAsync(IReadOnlyList<RepeatedReport> repeats) =>
        ExecuteEachAsync(InsertRepeat, Columns.OfRepeat, repeats);

    public override Task UpdateCasesAsync(IReadOnlyList<CaseUpdate> updates) =>
        ExecuteEachAsync(UpdateCase, Columns.OfUpdate, updates);

    public override Task UpdateScoresAsync(IReadOnlyList<Interaction> rows) =>
        ExecuteEachAsync(UpdateScores, Columns.OfScores, rows);

    public override async Task AppendAsync(IReadOnlyList<LogEntry> entries)
    {
        await ExecuteEachAsync(InsertEntry, Columns.OfLog, entries);
        await UpdateCasesAsync(CaseUpdate.After(entries));
        writer.Query(
            "UPDATE deployments SET version = ?2 WHERE id = ?1",
            entries[^1].DeploymentId,
            entries[^1].Version
        );
    }

    public override Task CommitAsync()
    {
        writer.Query("COMMIT");
        committed = true;
        return Task.CompletedTask;
    }

    protected override IQueryable<TRow> Lookup<TRow>(
        DbSet<TRow> table,
        string numberColumn,
        long number,
        string idColumn,
        string[] ids
    )
    {
        var sql = $$"""
            SELECT t.* FROM json_each({1}) wanted
            CROSS JOIN {{table.EntityType.GetTableName()}} t
                ON t.{{numberColumn}} = {0} AND t.{{idColumn}} = wanted.value
            """;
        return table.FromSqlRaw(sql, number, JsonSerializer.Serialize(ids));
    }

    protected override CutpointContext Enlist()
    {
        // EF Core cannot see the transaction, and must not start one of its own inside it.
        var context = new SqliteContext(writer.Connection, ownsConnection: false);
        context.Database.AutoTransactionBehavior = AutoTransactionBehavior.Never;
        return context;
    }

    protected override ValueTask EndAsync()
    {
        releaseWriter(committed);
        return ValueTask.CompletedTask;
    }

    private static StoredCase CaseOf(string id, long?[] row)
    {
        static bool? Bit(long? value) => value is null ? null : value == 1;

        return new StoredCase(
            id,
            Level: (int)row[0]!,
            B: (int)row[1]!,
            Decision: Bit(row[2]),
            Y: Bit(row[3]),
            Action: Bit(row[4]),
            OutcomeVersion: row[5],
            IsDated: row[6] == 1,
            Staged: row[7] == 1,
            DecidedAt: row[8]!.Value,
            OutcomeAt: row[9]
        )
        {
            Value = row[10],
            Stakes = Stakes.Of(gain: row[11], loss: row[12]),
        };
    }

    private Task ExecuteEachAsync<TRow>(string sql, Column<TRow>[] columns, IReadOnlyList<TRow> rows)
    {
        foreach (var row in rows)
            writer.Execute(sql, columns, row);
        return Task.CompletedTask;
    }

    /// <summary>For each of the rows' deployments that is not deleted, the start of its open day.</summary>
    private Dictionary<long, long> OpenDays(IReadOnlyList<Interaction> rows)
    {
        Dictionary<long, long> open = [];
        foreach (var id in rows.Select(row => row.DeploymentId).Distinct())
        {
            if (writer.Query("SELECT open_from FROM deployments WHERE id = ?1 AND name IS NOT NULL", id) is [var from])
                open[id] = from ?? 0;
        }

        return open;
    }

    private bool IsInLog(LogHead head) =>
        writer
            .Query(
                "SELECT created_at FROM log WHERE deployment_id = ?1 AND version = ?2",
                head.DeploymentId,
                head.Version
            )
            ?[0] == head.Stamp;
}
