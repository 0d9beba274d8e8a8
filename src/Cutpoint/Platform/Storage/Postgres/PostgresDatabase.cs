using System.Data.Common;
using System.Diagnostics;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage.Tables;
using Serilog;

namespace Cutpoint.Platform.Storage.Postgres;

/// <summary>
/// Uses one of its hosts at a time, for reads and writes alike. Needs no session state (no LISTEN or session lock), so
/// it works behind PgBouncer in transaction mode.
/// </summary>
internal sealed class PostgresDatabase : Database
{
    private const long MigrationLock = 0x437574706F696E74;

    private readonly DatabaseClock clock = new(DateTimeOffset.UtcNow);
    private readonly PostgresHost[] hosts;
    private readonly SessionTarget target;
    private volatile PostgresHost current;

    public PostgresDatabase(string connectionString)
    {
        var settings = PostgresConnectionString.Parse(connectionString);
        hosts = [.. settings.Hosts.Select(host => new PostgresHost(host, clock))];
        target = settings.Target;
        current = hosts[0];
        Description =
            $"the PostgreSQL database {settings.Hosts[0].Database ?? settings.Hosts[0].Username} at "
            + $"{string.Join(", ", hosts.Select(host => host.Address))}";
    }

    public override string Description { get; }

    public override TimeProvider Clock => clock;

    public override CutpointContext CreateContext(ConnectionPool pool = ConnectionPool.Shared) =>
        new PostgresContext(current.ForReading(pool).CreateConnection(), ownsConnection: true);

    public override async ValueTask<DbConnection> ConnectAsync(ConnectionPool pool) =>
        await current.ForReading(pool).OpenConnectionAsync();

    public override async Task<Transaction> BeginAsync(ConnectionPool pool = ConnectionPool.Shared) =>
        await current.BeginAsync(pool);

    /// <summary>
    /// A batch outside a transaction commits by itself, which saves a decision one round trip of two.
    /// </summary>
    public override async Task<bool[]> InsertDecisionsAsync(
        IReadOnlyList<Interaction> rows,
        IReadOnlyList<LogHead> basis
    )
    {
        var host = current;
        await using var implicitTransaction = new PostgresTransaction(
            host,
            await host.ForWriting(ConnectionPool.Reserved).OpenConnectionAsync(),
            transaction: null
        );
        return await implicitTransaction.InsertDecisionsAsync(rows, basis);
    }

    /// <summary>
    /// Npgsql can choose among hosts too, but tries a silent first one again every few seconds, while requests wait.
    /// </summary>
    public override async Task<bool> CheckAsync()
    {
        try
        {
            return await current.ProbeAsync();
        }
        catch (Exception error) when (DatabaseFailure.In(error) is not null)
        {
            if (await TryAnotherHostAsync())
                return true;
            throw;
        }
    }

    public override async Task<bool> IsWorkingOnAsync(string tag, TimeSpan age)
    {
        const string Sql = """
            SELECT EXISTS (
                SELECT 1 FROM pg_stat_activity
                WHERE datname = current_database() AND state = 'active' AND starts_with(query, '-- ' || @p0)
                    AND query_start <= now() - @p1 AND COALESCE(wait_event_type, '') NOT IN ('Client', 'Lock'))
            """;
        await using var connection = await ConnectAsync(ConnectionPool.Reserved);
        await using var command = connection.Command(Sql, tag, age);
        return await command.ExecuteScalarAsync() is true;
    }

    /// <summary>
    /// The server's own timeout ends a transaction that is idle, but not one whose client stopped halfway through a
    /// batch.
    /// </summary>
    public override async Task EndStalledWritesAsync()
    {
        const string Sql = """
            SELECT pg_terminate_backend(pid) FROM pg_stat_activity
            WHERE datname = current_database() AND usename = current_user
                AND application_name = current_setting('application_name') AND backend_xid IS NOT NULL
                AND state = 'active' AND wait_event_type = 'Client' AND query_start < now() - @p0
            """;
        await using var connection = await ConnectAsync(ConnectionPool.Reserved);
        await using var command = connection.Command(Sql, DefaultTimeout);
        await command.ExecuteNonQueryAsync();
    }

    public override async Task ReachAsync()
    {
        (current, var state) = await ChooseHostAsync();

        // Asked again, since the choice may have taken long.
        var askedAt = Stopwatch.GetTimestamp();
        clock.Follow((await current.StateAsync()).Now, askedAt);

        // SQL_ASCII stores bytes as they come, so it too keeps any text.
        if (state.Encoding is not ("UTF8" or "SQL_ASCII"))
        {
            throw new StartupException(
                $"Cannot use {Description}: its encoding is {state.Encoding}, which cannot hold every id. "
                    + "Make a database with `createdb --encoding=UTF8 --template=template0`, and move any data "
                    + "with pg_dump and pg_restore. Nothing was changed."
            );
        }
    }

    /// <summary>
    /// EF Core's own lock is on its history table, which replicas starting on an empty database race to create.
    /// </summary>
    public override async Task<IAsyncDisposable?> TryLockForMigrationAsync()
    {
        // Tried, not waited for: waiters would hold all of a pooler's connections while the holder needs a second.
        var connection = await current.ForWriting(ConnectionPool.Reserved).OpenConnectionAsync();
        await connection.BeginTransactionAsync();

        // The last statement must take no snapshot, or an index that is built concurrently would wait for this transaction.
        await using var command = connection.Command(
            $"""
            SELECT pg_try_advisory_xact_lock({MigrationLock});
            SET LOCAL idle_in_transaction_session_timeout = '{Schema.DefaultTimeout.TotalSeconds}s'
            """
        );
        if (await command.ExecuteScalarAsync() is true)
            return connection;
        await connection.DisposeAsync();
        return null;
    }

    public override Task<bool> TryUpgradeAsync(CutpointContext context) =>
        new OnlineMigrator(this, context).TryRunAsync();

    public override async Task<List<string>> BlockersAsync()
    {
        const string Sql = """
            SELECT DISTINCT unnest(pg_blocking_pids(pid)) FROM pg_stat_activity
            WHERE datname = current_database() AND wait_event_type = 'Lock' AND query_start < now() - interval '1s'
            """;
        try
        {
            await using var connection = await ConnectAsync(ConnectionPool.Shared);
            await using var command = connection.Command(Sql);
            await using var row = await command.ExecuteReaderAsync();
            List<string> blockers = [];
            while (await row.ReadAsync())
                blockers.Add($"that of the process {row.GetInt32(0)} in pg_stat_activity");
            return blockers;
        }
        catch (Exception error) when (DatabaseFailure.In(error) is not null)
        {
            // Only a message depends on it.
            return [];
        }
    }

    public override async ValueTask DisposeAsync()
    {
        foreach (var host in hosts)
            await host.DisposeAsync();
    }

    private async Task<(PostgresHost Host, ServerState State)> ChooseHostAsync()
    {
        (PostgresHost, ServerState)? secondBest = null;
        List<string> failures = [];
        foreach (var host in hosts)
        {
            try
            {
                var state = await host.StateAsync();
                if (target.Prefers(state))
                    return (host, state);
                if (!target.IsStrict)
                    secondBest ??= (host, state);
                failures.Add(
                    $"The server at {host.Address} is {(state.IsReadOnly ? "read-only" : "not read-only")}, "
                        + $"and target_session_attrs is {target.Name}."
                );
            }
            catch (Exception error) when (hosts.Length > 1 && DatabaseFailure.In(error) is { } failure)
            {
                failures.Add($"{host.Address}: {failure.Message}.");
            }
        }

        return secondBest ?? throw new UnconfirmedException(string.Join(' ', failures));
    }

    private async Task<bool> TryAnotherHostAsync()
    {
        if (!target.WantsWritable)
            return false;

        foreach (var other in hosts.Where(host => host != current))
        {
            try
            {
                // A former primary can still say that it is writable, but without its standby it cannot commit.
                other.MarkSuspect();
                await other.ProbeAsync();
                current = other;
                Log.Warning("Now storing in the PostgreSQL server at {Address}", other.Address);
                return true;
            }
            catch (Exception error) when (DatabaseFailure.In(error) is not null)
            {
                // The caller reports the failure of the host in use.
            }
        }

        return false;
    }
}
