using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>The list of a deployment's files, and taking back what one did to the cases.</summary>
internal sealed class FileStore(Database database)
{
    public static Task AddAsync(Transaction transaction, FileRecord file)
    {
        transaction.Context.Files.Add(file);
        return transaction.Context.SaveChangesAsync();
    }

    public static Task ExtendAsync(Transaction transaction, long id, long lastVersion) =>
        transaction
            .Context.Files.Where(file => file.Id == id)
            .ExecuteUpdateAsync(set => set.SetProperty(file => file.LastVersion, lastVersion));

    public static async Task<long> LastVersionAsync(Transaction transaction, long id) =>
        (await transaction.Context.Files.FirstOrDefaultAsync(file => file.Id == id))?.LastVersion
        ?? throw new LogReplacedException();

    public static Task<List<FileRecord>> AllAsync(Transaction transaction, long deploymentId) =>
        NewestFirst(transaction.Context, deploymentId).ToListAsync();

    /// <summary>
    /// How many of the cases that the file added or changed have been changed since, or would take a repeated report
    /// with them.
    /// </summary>
    public static Task<int> CountChangedSinceAsync(Transaction transaction, FileRecord file)
    {
        var context = transaction.Context;
        var changedByFile = context
            .Log.Where(entry =>
                entry.DeploymentId == file.DeploymentId
                && entry.Version >= file.FirstVersion
                && entry.Version <= file.LastVersion
            )
            .Select(entry => entry.InteractionId);
        var cases = context.Interactions.Where(row => row.DeploymentId == file.DeploymentId);
        var added = cases.Where(row =>
            row.ImportId == file.Id && (row.OutcomeVersion > file.LastVersion || row.RepeatedAtVersion != null)
        );
        var changed = cases.Where(row => row.OutcomeVersion > file.LastVersion && changedByFile.Contains(row.Id));
        return added.Select(row => row.Id).Union(changed.Select(row => row.Id)).CountAsync();
    }

    /// <summary>
    /// Gives each case whose newest entry is the file's what it had before, unless feedback has since said the same.
    /// Returns how many entries it took back.
    /// </summary>
    public static async Task<int> RevertOutcomesAsync(Transaction transaction, FileRecord file)
    {
        var reverted = 0;
        for (var last = file.LastVersion; last >= file.FirstVersion; last -= Database.ChunkRows)
        {
            // Again, since a file can have a case twice.
            var first = Math.Max(file.FirstVersion, last - Database.ChunkRows + 1);
            while (await RevertOnceAsync(transaction, file.DeploymentId, first, last) is > 0 and var count)
                reverted += count;
        }

        return reverted;
    }

    /// <summary>
    /// Marks the file as undone, and hides its cases as those of an abandoned import, which anyone may then remove.
    /// </summary>
    /// <returns>That import; null if the file has no cases.</returns>
    public static async Task<OpenImport?> UndoAsync(Transaction transaction, FileRecord file, long version, long now)
    {
        var context = transaction.Context;
        await context
            .Files.Where(row => row.Id == file.Id)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.UndoneVersion, version));
        var cases = context.Interactions.Where(row => row.DeploymentId == file.DeploymentId && row.ImportId == file.Id);
        if (file.NewCases is null or 0 || await cases.MinAsync(row => (long?)row.CreatedAt) is not { } startedAt)
            return null;

        var abandoned = new OpenImport
        {
            Id = file.Id,
            DeploymentId = file.DeploymentId,
            StartedAt = startedAt,
            TouchedAt = now,
            Abandoned = true,
        };
        context.Imports.Add(abandoned);
        await context.SaveChangesAsync();
        return abandoned;
    }

    /// <param name="onlyOutcomes">Only those that added no case, and so have no log entry of their own.</param>
    public async Task<List<FileRecord>> ListAsync(long deploymentId, long? before, int limit, bool onlyOutcomes = false)
    {
        await using var context = database.CreateContext();
        return await NewestFirst(context, deploymentId)
            .Where(file => !onlyOutcomes || (file.NewCases ?? 0) == 0)
            .Where(file => before == null || file.LastVersion < before)
            .Take(limit)
            .ToListAsync();
    }

    /// <summary>Without any whose outcomes were all reported by others while it was read.</summary>
    private static IQueryable<FileRecord> NewestFirst(CutpointContext context, long deploymentId) =>
        context
            .Files.Where(file => file.DeploymentId == deploymentId && file.LastVersion >= file.FirstVersion)
            .OrderByDescending(file => file.LastVersion);

    // An entry of 1.0.0 has no acting, and does not say what action an imported case had before.
    private static Task<int> RevertOnceAsync(Transaction transaction, long deploymentId, long first, long last) =>
        transaction.Context.Database.ExecuteSqlAsync(
            $"""
            UPDATE interactions
            SET y = e.previous_y, outcome_at = e.previous_outcome_at, outcome_version = e.previous_version,
                action = CASE WHEN e.acting IS NULL AND interactions.import_id IS NOT NULL
                    THEN interactions.action ELSE e.previous_action END
            FROM log e
            WHERE e.deployment_id = {deploymentId} AND e.version BETWEEN {first} AND {last}
                AND interactions.deployment_id = {deploymentId} AND interactions.id = e.interaction_id
                AND interactions.outcome_version = e.version
                AND COALESCE(interactions.repeated_at_version, -1) < e.version
            """
        );
}
