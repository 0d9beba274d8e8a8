using System.Security.Cryptography;
using Cutpoint.Core.Timing;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>A deployment's row, and the head of its log that policies follow.</summary>
internal sealed record StoredDeployment(DeploymentRow Row, LogHead Head);

/// <summary>Deployments' rows, from creation to the erasing of the last trace.</summary>
internal sealed class DeploymentStore(Database database, SummaryStore summaries)
{
    /// <summary>All deployments, or the one with this name.</summary>
    public async Task<List<StoredDeployment>> ListAsync(string? name = null, Pool pool = Pool.Shared)
    {
        await using var context = database.CreateContext(pool);
        var found =
            from row in context.Deployments
            where row.Name != null && (name == null || row.Name == name)
            let version = row.HeldVersion ?? row.Version
            let stamp = context
                .Log.Where(entry => entry.DeploymentId == row.Id && entry.Version == version)
                .Select(entry => entry.CreatedAt)
                .FirstOrDefault()
            select new StoredDeployment(row, new LogHead(row.Id, version, stamp));
        return await found.ToListAsync();
    }

    /// <summary>Makes the row and entry 0 of its log. False if the name is taken.</summary>
    public async Task<bool> CreateAsync(string name, string settings, long? openFrom, string createdBy)
    {
        await using var transaction = await database.BeginAsync();
        var context = transaction.Context;
        var now = Timestamp.Now;
        var secret = RandomNumberGenerator.GetBytes(32);
        if (
            await context.Database.ExecuteSqlAsync(
                $"""
                INSERT INTO deployments (name, version, secret, created_at, open_from)
                VALUES ({name}, 0, {secret}, {now}, {openFrom}) ON CONFLICT DO NOTHING
                """
            ) == 0
        )
        {
            return false;
        }

        var id = await context.Deployments.Where(row => row.Name == name).Select(row => row.Id).SingleAsync();
        await transaction.AppendAndCommitAsync([
            new LogEntry
            {
                DeploymentId = id,
                Version = 0,
                Kind = EntryKind.Settings,
                Detail = settings,
                CreatedAt = now,
                CreatedBy = createdBy,
            },
        ]);
        return true;
    }

    /// <summary>
    /// Frees the name and stops all writes; <see cref="PurgeAsync"/> removes the rows. False if interactions forbid it.
    /// </summary>
    public async Task<bool> DeleteAsync(long id, string name, bool force, string deletedBy)
    {
        await using var transaction = await database.BeginAsync();
        var context = transaction.Context;
        if (await transaction.LockLogAsync(id) is { } log)
        {
            // Changing the unique name waits for decisions that are being inserted, so the check below sees them all.
            await context
                .Deployments.Where(row => row.Id == id)
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.Name, (string?)null));
            if (!force && await context.Interactions.AnyAsync(row => row.DeploymentId == id))
                return false;

            await AuditEventStore.AddAsync(
                context,
                new AuditEvent
                {
                    Kind = AuditEventKind.DeploymentDeleted,
                    CreatedAt = Timestamp.Now,
                    CreatedBy = deletedBy,
                    Deployment = name,
                    DeploymentId = id,
                    LogEntries = log.Head.Version + 1,
                }
            );
        }

        await transaction.CommitAsync();
        return true;
    }

    /// <summary>Removes what deleted deployments have left.</summary>
    public async Task PurgeAsync(CancellationToken cancellation = default)
    {
        await using var context = database.CreateContext();
        foreach (var deleted in await context.Deployments.Where(row => row.Name == null).ToListAsync(cancellation))
        {
            var id = deleted.Id;
            await RecordSizeAsync(id);
            if (deleted.HeldImportId is { } held)
                await StagedOutcomeStore.DiscardAsync(database, held, cancellation);
            await database.DeleteInChunksAsync(
                $"""
                DELETE FROM interactions WHERE (deployment_id, id) IN (SELECT deployment_id, id
                FROM interactions WHERE deployment_id = {id} LIMIT {Database.ChunkRows})
                """,
                cancellation
            );
            await database.DeleteInChunksAsync(
                $"""
                DELETE FROM log WHERE (deployment_id, version) IN (SELECT deployment_id, version FROM log
                WHERE deployment_id = {id} LIMIT {Database.ChunkRows})
                """,
                cancellation
            );
            await database.DeleteInChunksAsync($"DELETE FROM known_groups WHERE deployment_id = {id}", cancellation);
            await database.DeleteInChunksAsync($"DELETE FROM files WHERE deployment_id = {id}", cancellation);
            await database.DeleteInChunksAsync($"DELETE FROM deployments WHERE id = {id}", cancellation);
        }
    }

    /// <summary>The first count stands: whoever counts later may find rows erased already.</summary>
    private async Task RecordSizeAsync(long id)
    {
        var size = new Volume(await summaries.GroupsAsync(id), Calendar.Timeless).All;
        await database.WriteAsync(context =>
            context
                .AuditEvents.Where(deletion => deletion.DeploymentId == id && deletion.Interactions == null)
                .ExecuteUpdateAsync(set =>
                    set.SetProperty(deletion => deletion.Interactions, size.Cases)
                        .SetProperty(deletion => deletion.Outcomes, size.WithOutcome)
                )
        );
    }
}
