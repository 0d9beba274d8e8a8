using System.Data.Common;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

internal enum ConnectionPool
{
    Shared,

    /// <summary>
    /// For what deciding and access need. Only short statements go here, and no caller can start more than a few at
    /// once.
    /// </summary>
    Reserved,
}

/// <summary>
/// PostgreSQL or SQLite. Reads go through EF Core or plain SQL that both speak; writes through a
/// <see cref="Transaction"/>.
/// </summary>
internal abstract class Database : IAsyncDisposable
{
    /// <summary>How many rows a long job writes at a time.</summary>
    public const int ChunkRows = 2000;

    /// <summary>How long a statement, or a lease on a connection, is waited for.</summary>
    public static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(10);

    /// <summary>Where the data is, without any password.</summary>
    public abstract string Description { get; }

    /// <summary>The clock of the machine that the data is on.</summary>
    public virtual TimeProvider Clock => TimeProvider.System;

    /// <summary>A context for reading.</summary>
    public abstract CutpointContext CreateContext(ConnectionPool pool = ConnectionPool.Shared);

    /// <summary>A connection for reading.</summary>
    public abstract ValueTask<DbConnection> ConnectAsync(ConnectionPool pool);

    public abstract Task<Transaction> BeginAsync(ConnectionPool pool = ConnectionPool.Shared);

    /// <summary><see cref="Transaction.InsertDecisionsAsync"/> and a commit.</summary>
    public virtual async Task<bool[]> InsertDecisionsAsync(
        IReadOnlyList<Interaction> rows,
        IReadOnlyList<LogHead> basis
    )
    {
        await using var transaction = await BeginAsync(ConnectionPool.Reserved);
        var inserted = await transaction.InsertDecisionsAsync(rows, basis);
        await transaction.CommitAsync();
        return inserted;
    }

    /// <summary>One durable write through EF Core.</summary>
    public async Task<T> WriteAsync<T>(
        Func<CutpointContext, Task<T>> write,
        ConnectionPool pool = ConnectionPool.Shared
    )
    {
        await using var transaction = await BeginAsync(pool);
        var result = await write(transaction.Context);
        await transaction.CommitAsync();
        return result;
    }

    /// <summary>
    /// Returns once all that could be read so far is durable, which a commit that still lacks its standby is not.
    /// </summary>
    public async Task ConfirmAsync()
    {
        await using var transaction = await BeginAsync();
        await transaction.CommitAsync();
    }

    /// <summary>
    /// Repeats a bounded DELETE until it finds nothing, in transactions short enough not to hold up decisions.
    /// </summary>
    public async Task DeleteInChunksAsync(FormattableString sql, CancellationToken cancellation)
    {
        while (await WriteAsync(context => context.Database.ExecuteSqlAsync(sql, cancellation)) > 0)
            await YieldAsync();
    }

    /// <summary>A long job calls this between its transactions, to let other writers in.</summary>
    public virtual Task YieldAsync() => Task.CompletedTask;

    /// <summary>
    /// Throws unless the database is fit to decide on, after doing what can be done to reach one that is. For one
    /// caller at a time.
    /// </summary>
    /// <returns>Another server may be answering than at the last check.</returns>
    public abstract Task<bool> CheckAsync();

    /// <summary>Whether the database is at work on a statement with this tag that is at least so old.</summary>
    public virtual Task<bool> IsWorkingOnAsync(string tag, TimeSpan age) => Task.FromResult(true);

    /// <summary>
    /// Frees the locks of processes that stopped in the middle of a write, where the database does not by itself.
    /// </summary>
    public virtual Task EndStalledWritesAsync() => Task.CompletedTask;

    /// <summary>The first use: finds the database, and refuses one that cannot hold the data.</summary>
    public abstract Task ReachAsync();

    /// <summary>
    /// Keeps other processes from migrating until disposed; null if one is. The lock must die with a killed process.
    /// </summary>
    public abstract Task<IAsyncDisposable?> TryLockForMigrationAsync();

    /// <summary>Applies the pending migrations to a database that has been in use.</summary>
    /// <returns>False if others hold a lock that it needs. The next call goes on from there.</returns>
    public virtual async Task<bool> TryUpgradeAsync(CutpointContext context)
    {
        await context.Database.MigrateAsync();
        return true;
    }

    /// <summary>The transactions that others have been waiting for, as an operator can find them.</summary>
    public virtual Task<List<string>> BlockersAsync() => Task.FromResult<List<string>>([]);

    public abstract ValueTask DisposeAsync();
}
