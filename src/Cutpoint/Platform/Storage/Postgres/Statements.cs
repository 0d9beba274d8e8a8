namespace Cutpoint.Platform.Storage.Postgres;

/// <summary>The SQL of the hot writes. Rows come as one array per column.</summary>
internal static class Statements
{
    public const string LockLog = "SELECT FROM deployments WHERE id = $1 AND name IS NOT NULL FOR NO KEY UPDATE";

    public const string HoldOffDecisions = "SELECT FROM deployments WHERE id = $1 FOR UPDATE";

    public const string WriteSomething = """
        INSERT INTO heartbeat (id) SELECT 1 WHERE txid_current_if_assigned() IS NULL
        ON CONFLICT (id) DO UPDATE SET id = 1
        """;

    // A lookup per id, whatever the statistics say of a deployment that they have not seen yet.
    public const string FindCases = $"""
        SELECT i.id, {Transaction.CaseColumns}
        FROM unnest($2) AS wanted (id),
            LATERAL (SELECT * FROM interactions WHERE deployment_id = $1 AND id = wanted.id OFFSET 0) i
        """;

    // Longer than another replica takes to commit the same id, and too short for callers who share the batch to mind.
    private const string DecisionLockTimeout = "100ms";

    private const string InOpenDay =
        "GREATEST(created_at, (SELECT open_from FROM writable WHERE writable.id = row.deployment_id))";

    // The parameters that follow a decision's columns.
    private static readonly string HeadIds = $"${Columns.OfDecision.Length + 1}";
    private static readonly string HeadVersions = $"${Columns.OfDecision.Length + 2}";
    private static readonly string HeadStamps = $"${Columns.OfDecision.Length + 3}";

    private static readonly string DeploymentsWithLostHeads = $"""
        SELECT head.id
        FROM (SELECT unnest({HeadIds}) AS id, unnest({HeadVersions}) AS version, unnest({HeadStamps}) AS stamp) head
        WHERE head.stamp IS DISTINCT FROM (
            SELECT created_at FROM log WHERE deployment_id = head.id AND version = head.version)
        """;

    public static string SettingsForTransaction { get; } = PostgresHost.WriterSettings(forTransaction: true);

    // The share lock holds off a deletion but not a writer of the log.
    public static string InsertInteractions { get; } =
        $"""
            INSERT INTO interactions ({Columns.OfInteraction.Names()})
            SELECT * FROM ({Unnest(Columns.OfInteraction)}) AS row
            WHERE deployment_id = ANY (ARRAY(
                SELECT id FROM deployments WHERE id = ANY ($1) AND name IS NOT NULL FOR KEY SHARE))
            ON CONFLICT DO NOTHING RETURNING deployment_id, id
            """;

    // The timeout is set once the tables are locked, so it cuts short only the wait for a row.
    public static string InsertDecisions { get; } =
        $"""
            WITH writable AS MATERIALIZED (
                SELECT id, open_from FROM deployments
                WHERE id = ANY ({HeadIds}) AND name IS NOT NULL AND id <> ALL (ARRAY({DeploymentsWithLostHeads}))
                    AND set_config('lock_timeout', '{DecisionLockTimeout}', true) IS NOT NULL
                FOR KEY SHARE)
            INSERT INTO interactions ({Columns.OfDecision.Names()})
            SELECT {Columns.OfDecision.Names().Replace("created_at", InOpenDay)}
            FROM ({Unnest(Columns.OfDecision)}) AS row WHERE deployment_id = ANY (ARRAY(SELECT id FROM writable))
            ON CONFLICT DO NOTHING RETURNING deployment_id, id
            """;

    public static string InsertStaged { get; } =
        $"INSERT INTO staged_outcomes ({Columns.OfStaged.Names()}) {Unnest(Columns.OfStaged)}";

    public static string InsertRepeats { get; } =
        $"INSERT INTO repeated_reports ({Columns.OfRepeat.Names()}) {Unnest(Columns.OfRepeat)} ON CONFLICT DO NOTHING";

    public static string InsertEntries { get; } = $"INSERT INTO log ({Columns.OfLog.Names()}) {Unnest(Columns.OfLog)}";

    public static string UpdateCases { get; } =
        $"""
            UPDATE interactions i
            SET y = e.y, action = e.action, outcome_version = e.version, outcome_at = e.outcome_at, value = e.value
            FROM ({Unnest(Columns.OfUpdate)}) AS e
            WHERE i.deployment_id = e.deployment_id AND i.id = e.interaction_id
            """;

    public static string UpdateScores { get; } =
        $"""
            UPDATE interactions i SET scores = e.scores
            FROM ({Unnest(Columns.OfScores)}) AS e
            WHERE i.deployment_id = e.deployment_id AND i.id = e.id
            """;

    /// <summary>For EF Core, with a number and a list of ids to fill in.</summary>
    public static string Lookup(string table, string numberColumn, string idColumn) =>
        $$"""
            SELECT t.* FROM unnest({1}) AS wanted (id),
                LATERAL (SELECT * FROM {{table}} WHERE {{numberColumn}} = {0} AND {{idColumn}} = wanted.id OFFSET 0) t
            """;

    /// <summary>
    /// In the select list the arrays are stepped through together; in FROM, each would first be copied into a table.
    /// </summary>
    private static string Unnest<TRow>(Column<TRow>[] columns) =>
        "SELECT " + string.Join(", ", columns.Select((column, index) => $"unnest(${index + 1}) AS {column.Name}"));
}
