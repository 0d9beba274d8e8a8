using System.Data;
using System.Data.Common;
using Cutpoint.Storage.Tables;
using Npgsql;

namespace Cutpoint.Storage.Postgres;

/// <summary>Keeps no session state (no LISTEN, session lock or prepared statement), so it works behind PgBouncer in transaction mode.</summary>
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
        (readers, writers) = (NpgsqlDataSource.Create(settings), NpgsqlDataSource.Create(settings));
    }

    public override string Description { get; }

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
        await using var connection = await writers.OpenConnectionAsync();
        return await PostgresTransaction.InsertAsync(connection, rows);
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
}
