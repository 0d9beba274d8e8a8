using Cutpoint.Http;
using Cutpoint.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Storage;

/// <summary>The life of an <see cref="OpenImport"/>.</summary>
internal sealed class ImportStore(Database database)
{
    // A live import that is wrongly taken for dead fails cleanly, so this affects only waiting, never the result.
    private static readonly TimeSpan SilenceUntilDead = TimeSpan.FromSeconds(15);

    /// <summary>Says that the import is alive, and keeps anyone from abandoning it until the transaction ends.</summary>
    public static async Task TouchAsync(Transaction transaction, OpenImport import) =>
        Confirm(await StillOpen(transaction, import).ExecuteUpdateAsync(set => set.SetProperty(row => row.TouchedAt, Timestamp.Now)));

    /// <summary>Shows the import's rows, once the transaction commits.</summary>
    public static async Task CloseAsync(Transaction transaction, OpenImport import) => Confirm(await StillOpen(transaction, import).ExecuteDeleteAsync());

    /// <summary>Waits for any other import into the deployment to end.</summary>
    public async Task<OpenImport> OpenAsync(long deploymentId, CancellationToken cancellation)
    {
        for (; ; await Task.Delay(200, cancellation))
        {
            var import = new OpenImport { Id = Random.Shared.NextInt64(1L << 53), DeploymentId = deploymentId, StartedAt = Timestamp.Now };
            var opened = await database.WriteAsync(context => context.Database.ExecuteSqlAsync(
                $"INSERT INTO imports (id, deployment_id, started_at, touched_at, abandoned) VALUES ({import.Id}, {deploymentId}, {import.StartedAt}, {import.StartedAt}, FALSE) ON CONFLICT DO NOTHING"));
            if (opened == 1)
                return import;
            await SweepAsync(cancellation);
        }
    }

    /// <summary>Removes the import's rows, unless it turns out to have committed.</summary>
    public async Task AbandonAsync(OpenImport import, CancellationToken cancellation = default)
    {
        if (await database.WriteAsync(context => context.Imports.Where(row => row.Id == import.Id).ExecuteUpdateAsync(set => set.SetProperty(row => row.Abandoned, true))) == 0)
            return;

        await database.DeleteInChunksAsync(
            $"""
            DELETE FROM interactions WHERE (deployment_id, id) IN (
                SELECT deployment_id, id FROM interactions
                WHERE deployment_id = {import.DeploymentId} AND created_at >= 0 AND created_at = {import.StartedAt} AND import_id = {import.Id} LIMIT {Database.ChunkRows})
            """,
            cancellation);
        await database.WriteAsync(context => context.Imports.Where(row => row.Id == import.Id).ExecuteDeleteAsync());
    }

    /// <summary>Abandons the imports of processes that have died.</summary>
    public async Task SweepAsync(CancellationToken cancellation)
    {
        await using var context = database.CreateContext();
        var deadBefore = Timestamp.From(DateTime.UtcNow - SilenceUntilDead);
        foreach (var import in await context.Imports.Where(row => row.TouchedAt < deadBefore).ToListAsync(cancellation))
            await AbandonAsync(import, cancellation);
    }

    private static IQueryable<OpenImport> StillOpen(Transaction transaction, OpenImport import) => transaction.Context.Imports.Where(row => row.Id == import.Id && !row.Abandoned);

    private static void Confirm(int rows)
    {
        if (rows != 1)
            throw new RefusedException(503, "import_interrupted", "The import stalled for too long and was undone. Nothing was stored; send it again.");
    }
}
