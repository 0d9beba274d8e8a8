using System.Data;
using System.Data.Common;
using Cutpoint.Storage.Tables;
using Npgsql;

namespace Cutpoint.Storage.Postgres;

/// <summary>Needs no session state (no LISTEN or session lock), so it works behind PgBouncer in transaction mode.</summary>
internal sealed class PostgresDatabase : Database
{
    private const long MigrationLock = 0x437574706F696E74;

    // Two pools, so that slow exports and reports can never take the connection that a decision needs.
    private readonly NpgsqlDataSource readers;
    private readonly NpgsqlDataSource writers;

    public PostgresDatabase(string connectionString)
    {
        var settings = PostgresConnectionString.Parse(connectionString);
        Description = $"the PostgreSQL database {settings.Database ?? settings.Username} at {settings.Host}:{settings.Port}";
        readers = NpgsqlDataSource.Create(settings);
        writers = new NpgsqlDataSourceBuilder(settings.ToString()).UsePhysicalConnectionInitializer(_ => throw new NotSupportedException(), InitialiseWriterAsync).Build();
    }

    /// <summary>No pooler stands between, so the hot statements can be prepared. Planning them takes longer than running them.</summary>
    public bool OwnsSessions { get; private set; }

    public override string Description { get; }

    /// <summary>Raises a synchronous_commit of off, which would acknowledge before the flush, and keeps any stronger one.</summary>
    public static string Durable(bool forTransaction) => $"SELECT set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), {forTransaction})";

    public override CutpointContext CreateContext(DbConnection? connection = null) => new PostgresContext(connection ?? readers.CreateConnection(), connection is null);

    public override async ValueTask<DbConnection> ConnectAsync() => await readers.OpenConnectionAsync();

    public override async Task<Transaction> BeginAsync()
    {
        var connection = await writers.OpenConnectionAsync();
        return new PostgresTransaction(this, connection, await connection.BeginTransactionAsync(IsolationLevel.ReadCommitted));
    }

    /// <summary>A batch outside a transaction commits by itself, which saves a decision one round trip of two.</summary>
    public override async Task<bool[]> InsertAsync(IReadOnlyList<Interaction> rows)
    {
        await using var implicitTransaction = new PostgresTransaction(this, await writers.OpenConnectionAsync(), null);
        return await implicitTransaction.InsertAsync(rows);
    }

    public override async ValueTask DisposeAsync()
    {
        await readers.DisposeAsync();
        await writers.DisposeAsync();
    }

    /// <summary>EF Core's own lock is on its history table, which replicas starting on an empty database race to create.</summary>
    protected override async Task<IAsyncDisposable> LockForMigrationAsync()
    {
        for (; ; await Task.Delay(100))
        {
            // Tried, not waited for: waiters would hold all of a pooler's connections while the holder needs a second.
            var connection = await writers.OpenConnectionAsync();
            await connection.BeginTransactionAsync();
            await using var command = connection.Command($"SELECT pg_try_advisory_xact_lock({MigrationLock})");
            if (await command.ExecuteScalarAsync() is true)
                return connection;
            await connection.DisposeAsync();
        }
    }

    private async Task InitialiseWriterAsync(NpgsqlConnection connection)
    {
        // A pooler makes up the process id that it reports on connecting.
        await using var whoAmI = connection.Command("SELECT pg_backend_pid()");
        OwnsSessions = await whoAmI.ExecuteScalarAsync() as int? == connection.ProcessID;
        if (!OwnsSessions)
            return;

        // A writer only ever looks rows up by key. A plan made while the tables are small would otherwise go on scanning them.
        await using var settings = connection.Command($"""
            SET plan_cache_mode = force_generic_plan; SET jit = off;
            SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off;
            {Durable(forTransaction: false)}
            """);
        await settings.ExecuteNonQueryAsync();
    }
}
