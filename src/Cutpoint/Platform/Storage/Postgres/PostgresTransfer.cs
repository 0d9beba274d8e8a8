using Cutpoint.Core;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage.Postgres;

/// <summary>
/// Copies another store into PostgreSQL in one transaction, with the same ids, versions, times and secrets.
/// </summary>
internal static class PostgresTransfer
{
    public static async Task<(int Deployments, long Interactions, long Entries)> CopyAsync(
        Database source,
        PostgresDatabase target
    )
    {
        // A writing transaction on the source keeps it still.
        await using var reading = await source.BeginAsync();
        await using var writing = (PostgresTransaction)await target.BeginAsync();
        var from = reading.Context;
        var to = writing.Context;

        // The untouched default deployment of a first start may go; nothing else may be there.
        await to.Database.ExecuteSqlAsync($"LOCK TABLE deployments");
        if (
            await to.Interactions.AnyAsync()
            || await to.Deployments.AnyAsync(row => row.Name != "default" || row.Version > 0)
        )
        {
            throw new InvalidInputException(
                "ConnectionStrings__Postgres",
                $"Nothing was copied: {target.Description} already has data.",
                "an empty database"
            );
        }

        await to.People.ExecuteDeleteAsync();
        await to.UsedTokens.ExecuteDeleteAsync();
        await to.Log.ExecuteDeleteAsync();
        await to.Deployments.ExecuteDeleteAsync();

        var deployments = await from.VisibleDeployments.ToListAsync();
        to.Deployments.AddRange(deployments);
        to.Files.AddRange(await from.Files.ToListAsync());
        to.KnownGroups.AddRange(await from.KnownGroups.ToListAsync());
        to.KeptBacktests.AddRange(await from.KeptBacktests.ToListAsync());
        to.MissedCards.AddRange(await from.MissedCards.ToListAsync());
        to.Erasures.AddRange(await from.Erasures.ToListAsync());
        to.UsedTokens.AddRange(await from.UsedTokens.ToListAsync());
        to.People.AddRange(await from.People.ToListAsync());
        await to.SaveChangesAsync();
        await to.Database.ExecuteSqlAsync(
            $"SELECT setval(pg_get_serial_sequence('deployments', 'id'), COALESCE(MAX(id), 0) + 1) FROM deployments"
        );
        foreach (var key in await from.ApiKeys.ToListAsync())
            await KeyStore.CopyAsync(to, key);
        foreach (var happened in await from.AuditEvents.OrderBy(row => row.Id).ToListAsync())
        {
            // Numbered anew, after the target's own.
            happened.Id = 0;
            await AuditEventStore.AddAsync(to, happened);
        }

        long interactions = 0;
        long entries = 0;
        foreach (var id in deployments.Select(row => row.Id))
        {
            await foreach (
                var chunk in from.Committed(from.Interactions)
                    .Where(row => row.DeploymentId == id)
                    .AsAsyncEnumerable()
                    .Chunk(Database.ChunkRows)
            )
            {
                interactions += (await writing.InsertAsync(chunk)).Count(inserted => inserted);
            }

            await foreach (
                var chunk in from
                    .Log.Where(entry => entry.DeploymentId == id)
                    .OrderBy(entry => entry.Version)
                    .AsAsyncEnumerable()
                    .Chunk(Database.ChunkRows)
            )
            {
                await writing.CopyAsync(chunk);
                entries += chunk.Length;
            }

            var repeats = from.RepeatedReports.Where(repeat => repeat.DeploymentId == id).AsAsyncEnumerable();
            await foreach (var chunk in repeats.Chunk(Database.ChunkRows))
                await writing.AddRepeatsAsync(chunk);
        }

        await writing.CommitAsync();
        return (deployments.Count, interactions, entries);
    }
}
