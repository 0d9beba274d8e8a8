using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>
/// Staged outcomes on their way out, and the hold that a committed file has on its deployment's log until they all are.
/// </summary>
internal static class StagedOutcomeStore
{
    /// <summary>Removes the first chunk and returns it.</summary>
    public static async Task<List<StagedOutcome>> TakeChunkAsync(Transaction transaction, long importId)
    {
        var staged = transaction.Context.StagedOutcomes.Where(row => row.ImportId == importId && row.Number > 0);
        var chunk = await staged.OrderBy(row => row.Number).Take(Database.ChunkRows).ToListAsync();
        if (chunk is [var first, ..])
        {
            await staged
                .Where(row => row.Number >= first.Number && row.Number < first.Number + chunk.Count)
                .ExecuteDeleteAsync();
        }

        return chunk;
    }

    public static async Task DiscardAsync(Database database, long importId, CancellationToken cancellation)
    {
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            await using (var transaction = await database.BeginAsync())
            {
                if (await TakeChunkAsync(transaction, importId) is [])
                    return;
                await transaction.CommitAsync();
            }

            await database.YieldAsync();
        }
    }

    /// <summary>Keeps policies at the version that the log had before the file's first entry.</summary>
    public static Task HoldAsync(Transaction transaction, long deploymentId, long importId) =>
        transaction
            .Context.Deployments.Where(row => row.Id == deploymentId && row.HeldImportId == null)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(row => row.HeldImportId, importId)
                    .SetProperty(row => row.HeldVersion, row => row.Version)
            );

    public static Task ReleaseAsync(Transaction transaction, long deploymentId) =>
        transaction
            .Context.Deployments.Where(row => row.Id == deploymentId)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(row => row.HeldImportId, (long?)null).SetProperty(row => row.HeldVersion, (long?)null)
            );

    public static async Task<List<DeploymentRow>> HeldDeploymentsAsync(Database database)
    {
        await using var context = database.CreateContext();
        return await context.Deployments.Where(row => row.Name != null && row.HeldImportId != null).ToListAsync();
    }
}
