using System.Security.Cryptography;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>A deployment's row, and the head of its log that policies follow.</summary>
internal sealed record StoredDeployment(DeploymentRow Row, LogHead Head);

/// <summary>Deployments' rows, from creation to the erasing of the last trace.</summary>
internal sealed class DeploymentStore(Database database, CaseStore cases)
{
    // A live draft has an open import within this time, and one that is wrongly taken for dead fails cleanly.
    private static readonly TimeSpan DraftTimeout = TimeSpan.FromSeconds(15);

    /// <summary>Gives a draft its name, once the transaction commits. False if the name is taken.</summary>
    public static async Task<bool> TryPublishAsync(Transaction transaction, long id, string name)
    {
        try
        {
            await transaction
                .Context.Deployments.Where(row => row.Id == id)
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.Name, name));
            return true;
        }
        catch (Exception error) when (DatabaseFailure.IsRefusal(error))
        {
            return false;
        }
    }

    /// <summary>All deployments, or the one with this name.</summary>
    public async Task<List<StoredDeployment>> ListAsync(
        string? name = null,
        ConnectionPool pool = ConnectionPool.Shared
    )
    {
        await using var context = database.CreateContext(pool);
        var found =
            from row in context.VisibleDeployments
            where name == null || row.Name == name
            let version = row.HeldVersion ?? row.Version
            let stamp = context
                .Log.Where(entry => entry.DeploymentId == row.Id && entry.Version == version)
                .Select(entry => entry.CreatedAt)
                .FirstOrDefault()
            select new StoredDeployment(row, new LogHead(row.Id, version, stamp));
        return await found.ToListAsync();
    }

    /// <summary>Makes the row and entry 0 of its log. Null if the name is taken.</summary>
    public async Task<StoredDeployment?> CreateAsync(string name, string settings, long? openFrom, string createdBy)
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
            return null;
        }

        var created = await context.Deployments.SingleAsync(row => row.Name == name);
        await transaction.AppendAndCommitAsync(
            [
                new LogEntry
                {
                    DeploymentId = created.Id,
                    Version = 0,
                    Kind = EntryKind.Settings,
                    Detail = settings,
                    CreatedAt = now,
                    CreatedBy = createdBy,
                },
            ],
            repeats: []
        );
        return new StoredDeployment(created, new LogHead(created.Id, Version: 0, Stamp: now));
    }

    /// <summary>The same under a name that hides it, until <see cref="TryPublishAsync"/> gives it this one.</summary>
    public async Task<StoredDeployment> CreateDraftAsync(string name, string settings, long? openFrom, string createdBy)
    {
        var draft = (
            await CreateAsync($"{DeploymentRow.DraftPrefix}{Guid.NewGuid():N}", settings, openFrom, createdBy)
        )!;
        draft.Row.Name = name;
        return draft;
    }

    /// <summary>Erases it, unless it has been published.</summary>
    public async Task DiscardDraftAsync(long id)
    {
        await DiscardAsync(context => Drafts(context).Where(row => row.Id == id));
        await PurgeAsync();
    }

    /// <summary>Marks the drafts of processes that have died for <see cref="PurgeAsync"/>.</summary>
    public async Task SweepDraftsAsync()
    {
        var deadBefore = Timestamp.Now - (long)DraftTimeout.TotalMicroseconds;
        IQueryable<DeploymentRow> Dead(CutpointContext context) =>
            Drafts(context)
                .Where(row =>
                    row.CreatedAt < deadBefore && !context.Imports.Any(import => import.DeploymentId == row.Id)
                );

        // Looked for first, so that an idle service writes nothing.
        await using var reading = database.CreateContext();
        if (await Dead(reading).AnyAsync())
            await DiscardAsync(Dead);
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
            if (
                await context.AuditEvents.AnyAsync(
                    deletion => deletion.DeploymentId == id && deletion.Interactions == null,
                    cancellation
                )
            )
            {
                await RecordSizeAsync(id);
            }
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
            await database.DeleteInChunksAsync(
                $"""
                DELETE FROM repeated_reports WHERE deployment_id = {id} AND interaction_id IN (SELECT interaction_id
                FROM repeated_reports WHERE deployment_id = {id} LIMIT {Database.ChunkRows})
                """,
                cancellation
            );
            await database.DeleteInChunksAsync($"DELETE FROM checkpoints WHERE deployment_id = {id}", cancellation);
            await database.DeleteInChunksAsync($"DELETE FROM known_groups WHERE deployment_id = {id}", cancellation);
            await database.DeleteInChunksAsync($"DELETE FROM kept_backtests WHERE deployment_id = {id}", cancellation);
            await database.DeleteInChunksAsync($"DELETE FROM missed_cards WHERE deployment_id = {id}", cancellation);
            await database.DeleteInChunksAsync($"DELETE FROM erasures WHERE deployment_id = {id}", cancellation);
            await database.DeleteInChunksAsync($"DELETE FROM files WHERE deployment_id = {id}", cancellation);
            await database.DeleteInChunksAsync($"DELETE FROM deployments WHERE id = {id}", cancellation);
        }
    }

    private static IQueryable<DeploymentRow> Drafts(CutpointContext context) =>
        context.Deployments.Where(row => row.Name!.StartsWith(DeploymentRow.DraftPrefix));

    private Task<int> DiscardAsync(Func<CutpointContext, IQueryable<DeploymentRow>> drafts) =>
        database.WriteAsync(context =>
            drafts(context).ExecuteUpdateAsync(set => set.SetProperty(row => row.Name, (string?)null))
        );

    /// <summary>The first count stands: whoever counts later may find rows erased already.</summary>
    private async Task RecordSizeAsync(long id)
    {
        var size = await cases.CountAsync(id);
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
