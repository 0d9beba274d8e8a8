using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>A deployment's committed imports, and the removal of the cases that one added.</summary>
internal sealed class ImportStore(Database database)
{
    public static Task AddAsync(Transaction transaction, ImportRecord file)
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

    public static Task<List<ImportRecord>> AllAsync(Transaction transaction, long deploymentId) =>
        NewestFirst(transaction.Context, deploymentId).ToListAsync();

    /// <summary>How many of the cases that the file added have had a report since, if only a repeated one.</summary>
    public static Task<int> CountReportedOnAsync(Transaction transaction, ImportRecord file)
    {
        var repeats = transaction.Context.RepeatedReports.Where(repeat => repeat.DeploymentId == file.DeploymentId);
        return AddedBy(transaction.Context, file)
            .CountAsync(row =>
                row.OutcomeVersion > file.LastVersion
                || row.RepeatedAtVersion != null
                || repeats.Any(repeat => repeat.InteractionId == row.Id)
            );
    }

    /// <summary>
    /// Marks the file as undone, and hides its cases as those of an abandoned import, which anyone may then remove.
    /// </summary>
    /// <returns>That import; null if the file has no cases.</returns>
    public static async Task<OpenImport?> UndoAsync(Transaction transaction, ImportRecord file, long version, long now)
    {
        var context = transaction.Context;
        await context
            .Files.Where(row => row.Id == file.Id)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.UndoneVersion, version));
        var cases = AddedBy(context, file);
        if (file.NewCases is null or 0 || await cases.MinAsync(row => (long?)row.CreatedAt) is not { } startedAt)
            return null;

        await context
            .RepeatedReports.Where(repeat =>
                repeat.DeploymentId == file.DeploymentId && cases.Any(row => row.Id == repeat.InteractionId)
            )
            .ExecuteDeleteAsync();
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

    /// <param name="onlyOutcomes">Only those that added no case and no score, and so have no log entry of their own.</param>
    public async Task<List<ImportRecord>> ListAsync(
        long deploymentId,
        long? before,
        int limit,
        bool onlyOutcomes = false
    )
    {
        await using var context = database.CreateContext();
        return await NewestFirst(context, deploymentId)
            .Where(file => !onlyOutcomes || (file.NewCases ?? 0) == 0)
            .Where(file =>
                !onlyOutcomes
                || !context.Log.Any(entry =>
                    entry.DeploymentId == deploymentId
                    && entry.Version == file.FirstVersion
                    && entry.Kind == EntryKind.Scores
                )
            )
            .Where(file => before == null || file.LastVersion < before)
            .Take(limit)
            .ToListAsync();
    }

    /// <summary>Without any whose outcomes were all reported by others while it was read.</summary>
    private static IQueryable<ImportRecord> NewestFirst(CutpointContext context, long deploymentId) =>
        context
            .Files.Where(file => file.DeploymentId == deploymentId && file.LastVersion >= file.FirstVersion)
            .OrderByDescending(file => file.LastVersion);

    private static IQueryable<Interaction> AddedBy(CutpointContext context, ImportRecord file) =>
        context.Interactions.Where(row => row.DeploymentId == file.DeploymentId && row.ImportId == file.Id);
}
