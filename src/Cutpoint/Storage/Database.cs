using System.Data.Common;
using Cutpoint.Hosting;
using Cutpoint.Storage.Postgres;
using Cutpoint.Storage.Sqlite;
using Cutpoint.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Storage;

/// <summary>PostgreSQL or SQLite. Reads go through EF Core or plain SQL that both speak; writes through a <see cref="Transaction"/>.</summary>
internal abstract class Database : IAsyncDisposable
{
    /// <summary>How many rows a long job writes at a time.</summary>
    public const int ChunkRows = 2000;

    /// <summary>Where the data is, without any password.</summary>
    public abstract string Description { get; }

    /// <summary>Opens the configured database and brings its schema up to date.</summary>
    public static async Task<Database> OpenAsync(IConfiguration configuration, ServiceOptions options, bool mustExist = false)
    {
        // An empty string is a secret that failed to arrive, not a wish for SQLite.
        Database database = configuration.GetConnectionString("Postgres") is { } connectionString
            ? new PostgresDatabase(connectionString)
            : new SqliteDatabase(options.DataDirectory, mustExist);
        await database.MigrateAsync();
        return database;
    }

    /// <summary>The failure of the database behind an exception, however EF Core has wrapped it.</summary>
    public static Exception? FailureIn(Exception? error) => error is null or DbException or TimeoutException ? error : FailureIn(error.InnerException);

    /// <summary>A context for reading, on its own connection unless one is given.</summary>
    public abstract CutpointContext CreateContext(DbConnection? connection = null);

    public abstract ValueTask<DbConnection> ConnectAsync();

    public abstract Task<Transaction> BeginAsync();

    /// <summary><see cref="Transaction.InsertAsync"/> and a commit.</summary>
    public virtual async Task<bool[]> InsertAsync(IReadOnlyList<Interaction> rows)
    {
        await using var transaction = await BeginAsync();
        var inserted = await transaction.InsertAsync(rows);
        await transaction.CommitAsync();
        return inserted;
    }

    /// <summary>One durable write through EF Core.</summary>
    public async Task<T> WriteAsync<T>(Func<CutpointContext, Task<T>> write)
    {
        await using var transaction = await BeginAsync();
        var result = await write(transaction.Context);
        await transaction.CommitAsync();
        return result;
    }

    /// <summary>Repeats a bounded DELETE until it finds nothing, in transactions short enough not to hold up decisions.</summary>
    public async Task DeleteInChunksAsync(FormattableString sql, CancellationToken cancellation)
    {
        while (await WriteAsync(context => context.Database.ExecuteSqlAsync(sql, cancellation)) > 0)
            await GiveWayAsync();
    }

    /// <summary>A long job calls this between its transactions, to let other writers in.</summary>
    public virtual Task GiveWayAsync() => Task.CompletedTask;

    public async Task PingAsync()
    {
        await using var connection = await ConnectAsync();
        await using var command = connection.Command("SELECT 1 FROM deployments LIMIT 1");
        await command.ExecuteScalarAsync();
    }

    public async Task MigrateAsync()
    {
        try
        {
            await using var context = CreateContext();
            await using var exclusive = await LockForMigrationAsync();
            var applied = (await context.Database.GetAppliedMigrationsAsync()).ToList();
            var known = context.Database.GetMigrations().ToList();
            if (applied.Except(known).FirstOrDefault() is { } newer)
                throw new StartupException($"{Description} was written by a newer version of Cutpoint (it has the migration {newer}). Run that version or a later one. Nothing was changed.");
            if (applied.Count < known.Count)
                await context.Database.MigrateAsync();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or System.Net.Sockets.SocketException || FailureIn(error) is not null)
        {
            throw new StartupException($"Cannot use {Description}: {(FailureIn(error) ?? error).Message.ReplaceLineEndings(" ")}", error);
        }
    }

    public abstract ValueTask DisposeAsync();

    /// <summary>Keeps other processes from migrating until disposed. The lock must die with a killed process.</summary>
    protected abstract Task<IAsyncDisposable> LockForMigrationAsync();
}
