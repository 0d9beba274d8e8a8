using System.Security.Cryptography;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>Which cases an erasure is for. One of the three is set.</summary>
internal sealed record ErasureTarget(string[]? Subjects, string? Id, long? DecidedBefore);

/// <summary>The writes that make cases anonymous. No count rests on anything that they change.</summary>
internal sealed class ErasureStore(Database database, Scanner scanner)
{
    /// <summary>How many rows one transaction changes.</summary>
    public const int ChunkRows = 500;

    private const string Erased = "erased";

    /// <summary>Only a reason is free text. The other detail of an entry about a case is a date.</summary>
    private const string WithoutReason = """detail = CASE WHEN detail LIKE '_"reason"%' THEN NULL ELSE detail END""";

    /// <summary>With the log locked, and no import open.</summary>
    public static async Task EraseAsync(Transaction transaction, OpenErasure erasure, IEnumerable<string> ids)
    {
        var (context, deployment) = (transaction.Context, erasure.DeploymentId);
        var rows = (await transaction.FindWholeAsync(deployment, ids)).Values.Where(row => row.Erased is null).ToList();
        var histories = await LogStore.HistoriesAsync(context, deployment, rows.Select(row => row.OutcomeVersion));
        var renamed = rows.ToDictionary(
            row => row.Id,
            _ => $"{Erased}-{RandomNumberGenerator.GetHexString(24, lowercase: true)}"
        );
        var byId = renamed.Select(each => ((object)each.Key, each.Value)).ToList();

        await UpdateAsync(
            context,
            "interactions",
            "id = m.new_id, subject = NULL, \"groups\" = NULL, erased = TRUE",
            "id",
            deployment,
            byId
        );
        await UpdateAsync(context, "repeated_reports", "interaction_id = m.new_id", "interaction_id", deployment, byId);
        var entries = rows.SelectMany(
            row => histories[row.Id],
            (row, entry) => ((object)entry.Version, renamed[row.Id])
        );
        await UpdateAsync(
            context,
            "log",
            $"interaction_id = m.new_id, {WithoutReason}",
            "version",
            deployment,
            entries
        );
        await context
            .AuditEvents.Where(row => row.Id == erasure.AuditEventId)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.Interactions, row => row.Interactions + rows.Count));
    }

    public Task OpenAsync(OpenErasure erasure, AuditEvent audit) =>
        database.WriteAsync(async context =>
        {
            await AuditEventStore.AddAsync(context, audit);
            erasure.AuditEventId = audit.Id;
            context.Erasures.Add(erasure);
            return await context.SaveChangesAsync();
        });

    public async Task<List<OpenErasure>> ListAsync()
    {
        await using var context = database.CreateContext();
        return await context.Erasures.ToListAsync();
    }

    /// <summary>Returns how many cases it has erased.</summary>
    public Task<long> CloseAsync(OpenErasure erasure) =>
        database.WriteAsync(async context =>
        {
            await context.Erasures.Where(row => row.Id == erasure.Id).ExecuteDeleteAsync();
            return await context
                .AuditEvents.Where(row => row.Id == erasure.AuditEventId)
                .Select(row => row.Interactions)
                .FirstOrDefaultAsync()
                ?? 0;
        });

    /// <summary>Scans for those that are still to be erased.</summary>
    public ValueTask<List<string>> FindAsync(
        long deploymentId,
        ErasureTarget target,
        int limit,
        CancellationToken cancellation
    )
    {
        IQueryable<string> Query(CutpointContext context)
        {
            var rows = context
                .Committed(context.Interactions)
                .Where(row => row.DeploymentId == deploymentId && row.Erased == null);
            rows = target switch
            {
                { Subjects: { } subjects } => rows.Where(row => subjects.Contains(row.Subject)),
                { Id: { } id } => rows.Where(row => row.Id == id),
                _ => rows.Where(row => (row.DecidedAt ?? row.CreatedAt) < target.DecidedBefore),
            };
            return rows.Select(row => row.Id).Take(limit);
        }
        return scanner.ReadAsync(Query, cancellation).ToListAsync(cancellation);
    }

    /// <summary>The entries that an undone file has left are in no case's history. They are found by having lost their case.</summary>
    public async Task EraseOrphansAsync(long deploymentId, CancellationToken cancellation)
    {
        IQueryable<long> Orphans(CutpointContext context) =>
            from entry in context.Log
            where entry.DeploymentId == deploymentId && entry.InteractionId != null && entry.InteractionId != Erased
            where !context.Interactions.Any(row => row.DeploymentId == deploymentId && row.Id == entry.InteractionId)
            select entry.Version;
        foreach (
            var chunk in (await scanner.ReadAsync(Orphans, cancellation).ToListAsync(cancellation)).Chunk(ChunkRows)
        )
        {
            await using (var transaction = await database.BeginAsync())
            {
                var entries = chunk.Select(version => ((object)version, Erased));
                await UpdateAsync(
                    transaction.Context,
                    "log",
                    $"interaction_id = m.new_id, {WithoutReason}",
                    "version",
                    deploymentId,
                    entries
                );
                await transaction.CommitAsync();
            }
            await database.YieldAsync();
        }
    }

    /// <summary>Also those of an import that is still open.</summary>
    public IAsyncEnumerable<string> GroupsAsync(long deploymentId, CancellationToken cancellation) =>
        scanner.ReadAsync(context => GroupStore.InUse(context.Interactions, deploymentId), cancellation);

    private static async Task UpdateAsync(
        CutpointContext context,
        string table,
        string set,
        string key,
        long deploymentId,
        IEnumerable<(object Key, string NewId)> rows
    )
    {
        foreach (var chunk in rows.Chunk(ChunkRows))
        {
            var values = string.Join(
                ", ",
                chunk.Select((_, index) => $"({{{(2 * index) + 1}}}, {{{(2 * index) + 2}}})")
            );
            var sql =
                $"WITH m (old_key, new_id) AS (VALUES {values}) UPDATE {table} SET {set} FROM m WHERE deployment_id = {{0}} AND {key} = m.old_key";
            await context.Database.ExecuteSqlRawAsync(
                sql,
                [deploymentId, .. chunk.SelectMany(row => new[] { row.Key, row.NewId })]
            );
        }
    }
}
