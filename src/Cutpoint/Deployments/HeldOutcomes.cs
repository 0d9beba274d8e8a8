using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Telemetry;

namespace Cutpoint.Deployments;

/// <summary>
/// Moves a committed file's staged outcomes into the log, in transactions short enough not to hold up decisions.
/// Whoever finds the log held helps, so the file is finished even if its own process dies.
/// </summary>
internal static class HeldOutcomes
{
    /// <summary>Holds the log if more may follow, and frees it if not.</summary>
    public static async Task AppendChunkAsync(LogWriter log, long importId)
    {
        var transaction = log.Transaction;
        var deploymentId = log.Start.DeploymentId;
        var chunk = await StagedOutcomeStore.TakeChunkAsync(transaction, importId);
        var cases = await transaction.FindAsync(deploymentId, [.. chunk.Select(outcome => outcome.InteractionId)]);
        foreach (var outcome in chunk)
        {
            var stored = cases[outcome.InteractionId];
            cases[stored.Id] = log.Change(
                stored,
                stored.With(outcome),
                outcome.Reported,
                outcome.OutcomeAt,
                outcome.CreatedBy
            );
        }

        await ImportStore.ExtendAsync(transaction, importId, log.Version);
        log.IsHeld = chunk.Count == Database.ChunkRows;
        if (log.IsHeld)
            await StagedOutcomeStore.HoldAsync(transaction, deploymentId, importId);
        else
            await StagedOutcomeStore.ReleaseAsync(transaction, deploymentId);
    }

    public static async Task AppendAllAsync(Database database, long deploymentId, string deploymentName)
    {
        while (await TryAppendChunkAsync(database, deploymentId) is { } appended)
        {
            Instruments.Outcomes.Add(appended, Instruments.Tag("deployment", deploymentName));
            await database.YieldAsync();
        }
    }

    /// <summary>Finishes the files of processes that have died.</summary>
    public static async Task FinishAllAsync(Database database)
    {
        foreach (var deployment in await StagedOutcomeStore.HeldDeploymentsAsync(database))
            await AppendAllAsync(database, deployment.Id, deployment.Name!);
    }

    /// <summary>How many it appended; null if the log is not held.</summary>
    private static async Task<long?> TryAppendChunkAsync(Database database, long deploymentId)
    {
        await using var transaction = await database.BeginAsync();
        if (await transaction.LockLogAsync(deploymentId) is not { HeldImportId: { } importId } locked)
            return null;

        var log = new LogWriter(transaction, locked);
        await AppendChunkAsync(log, importId);
        await log.CommitAsync();
        return log.Outcomes;
    }
}
