using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>The lifecycle of an <see cref="OpenImport"/>.</summary>
internal sealed class OpenImportStore(Database database, TimeProvider clock)
{
    // A live import that is wrongly taken for dead fails cleanly, so this affects only waiting, never the result.
    private static readonly TimeSpan HeartbeatTimeout = TimeSpan.FromSeconds(15);

    /// <summary>
    /// Says that the import is alive, and keeps anyone from abandoning it until the transaction ends.
    /// </summary>
    public static async Task TouchAsync(Database database, Transaction transaction, OpenImport import)
    {
        var now = Math.Max(Timestamp.Of(database.Clock), import.TouchedAt + 1);
        Confirm(
            await StillOpen(transaction, import).ExecuteUpdateAsync(set => set.SetProperty(row => row.TouchedAt, now))
        );
        import.TouchedAt = now;
    }

    /// <summary>Shows the import's rows, once the transaction commits.</summary>
    public static async Task CloseAsync(Transaction transaction, OpenImport import) =>
        Confirm(await StillOpen(transaction, import).ExecuteDeleteAsync());

    /// <summary>Null while another import into the deployment is open.</summary>
    public async Task<OpenImport?> TryOpenAsync(long deploymentId)
    {
        var now = Timestamp.Of(database.Clock);
        var import = new OpenImport
        {
            Id = Random.Shared.NextInt64(1L << 53),
            DeploymentId = deploymentId,
            StartedAt = Timestamp.Of(clock),
            TouchedAt = now,
        };

        var opened =
            await database.WriteAsync(context =>
                context.Database.ExecuteSqlAsync(
                    $"""
                    INSERT INTO imports (id, deployment_id, started_at, touched_at, abandoned)
                    VALUES ({import.Id}, {deploymentId}, {import.StartedAt}, {now}, FALSE) ON CONFLICT DO NOTHING
                    """
                )
            ) == 1;
        return opened ? import : null;
    }

    public async Task<OpenImport?> FindOpenAsync(long deploymentId)
    {
        await using var context = database.CreateContext();
        return await context.Imports.FirstOrDefaultAsync(row => row.DeploymentId == deploymentId);
    }

    /// <summary>Removes the import's rows, unless it turns out to have committed.</summary>
    public async Task AbandonAsync(OpenImport import, CancellationToken cancellation = default)
    {
        if (
            await database.WriteAsync(context =>
                context
                    .Imports.Where(row => row.Id == import.Id)
                    .ExecuteUpdateAsync(set => set.SetProperty(row => row.Abandoned, true))
            ) == 0
        )
        {
            return;
        }

        await database.DeleteInChunksAsync(
            $"""
            DELETE FROM interactions WHERE (deployment_id, id) IN (
                SELECT deployment_id, id FROM interactions
                WHERE deployment_id = {import.DeploymentId} AND created_at >= 0
                    AND created_at = {import.StartedAt} AND import_id = {import.Id} LIMIT {Database.ChunkRows})
            """,
            cancellation
        );
        await StagedOutcomeStore.DiscardAsync(database, import.Id, cancellation);
        await database.WriteAsync(context => context.Imports.Where(row => row.Id == import.Id).ExecuteDeleteAsync());
    }

    /// <summary>Abandons the imports of processes that have died.</summary>
    public async Task SweepAsync(CancellationToken cancellation)
    {
        await using var context = database.CreateContext();
        var deadBefore = Timestamp.Of(database.Clock) - (long)HeartbeatTimeout.TotalMicroseconds;
        foreach (var import in await context.Imports.Where(row => row.TouchedAt < deadBefore).ToListAsync(cancellation))
            await AbandonAsync(import, cancellation);
    }

    /// <summary>
    /// Every chunk moves the heartbeat, so an earlier one there shows that a failover has lost chunks.
    /// </summary>
    private static IQueryable<OpenImport> StillOpen(Transaction transaction, OpenImport import) =>
        transaction.Context.Imports.Where(row =>
            row.Id == import.Id && !row.Abandoned && row.TouchedAt == import.TouchedAt
        );

    private static void Confirm(int rows)
    {
        if (rows != 1)
        {
            throw new RefusedException(
                ErrorCode.ImportInterrupted,
                "The import stalled for too long, or the database failed over, and it was undone. "
                    + "Nothing was stored; send it again."
            );
        }
    }
}
