using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.History;

/// <summary>
/// Learns from a file of past cases: all of it or none, each case once, and without holding up decisions.
/// </summary>
internal sealed class HistoryImporter(
    DeploymentRegistry registry,
    DeploymentAdmin admin,
    Database database,
    IdShapeStore shapes,
    GroupStore groups,
    ImportTurns turns,
    DayKeeper days,
    TimeProvider clock
)
{
    /// <param name="expected">Settings that the deployment must already have: an import never changes them.</param>
    public Task<FileResult> ImportAsync(
        string name,
        SettingsRequest expected,
        FileJob job,
        CancellationToken cancellation
    ) => registry.UseAsync(name, job.Caller, async deployment =>
        {
            var current = deployment.Current.Settings;
            if (expected.AppliedTo(current) != current)
            {
                throw new RefusedException(
                    ErrorCode.SettingsDiffer,
                    $"The deployment '{deployment.Name}' exists with other settings, and an import does not "
                        + $"change them. Leave them out, or change them with PUT /deployments/{deployment.Name}."
                );
            }

            var (file, tally) = await ReadAsync(job, current, cancellation);
            CaseGroups.CheckLimits(file.Groups.Union(await groups.ListAsync(deployment.Id)));
            using var repeats = new RepeatCheck(
                deployment.Id,
                job,
                await shapes.ShapesAsync(deployment.Id, cancellation)
            );
            await repeats.PrepareAsync(file, shapes, database, cancellation);
            if (job.IsDryRun)
            {
                return tally.Result(
                    deployment.Name,
                    await RehearseAsync(deployment, tally, repeats, cancellation),
                    deployment.Version
                );
            }

            await days.KeepUpAsync(deployment);
            return await turns.RunAsync(
                deployment,
                correct: false,
                (import, outcomes) =>
                    new ImportRun(database, deployment, import, outcomes, job).RunAsync(tally, repeats, cancellation),
                cancellation
            );
        });

    /// <summary>
    /// For a deployment that was just created for this file: it is deleted again if the file is refused and nobody else
    /// has used it.
    /// </summary>
    public async Task<FileResult> ImportIntoNewAsync(string name, FileJob job, CancellationToken cancellation)
    {
        var created = await registry.GetAsync(name, job.Caller);
        try
        {
            return await ImportAsync(name, new SettingsRequest(), job, cancellation);
        }
        catch (Exception error) when (!DatabaseFailure.IsOutage(error))
        {
            await admin.DeleteIfUnusedAsync(created, job.Caller);
            throw;
        }
    }

    /// <summary>A dry run for a deployment that does not exist, and is not created.</summary>
    public async Task<FileResult> RehearseNewAsync(
        string name,
        SettingsRequest wanted,
        FileJob job,
        CancellationToken cancellation
    )
    {
        var (_, tally) = await ReadAsync(job, wanted.ForNewDeployment(), cancellation);
        using var repeats = new RepeatCheck(deploymentId: 0, job, shapes: []);
        await RehearseAsync(deployment: null, tally, repeats, cancellation);
        return tally.Result(DeploymentName.Parse(name), lateOutcomes: 0, version: 0);
    }

    private async Task<(HistoryFile, HistoryTally)> ReadAsync(
        FileJob job,
        DeploymentSettings settings,
        CancellationToken cancellation
    )
    {
        var now = Timestamp.Of(clock);
        var file = await OwnThread.RunAsync(() =>
            new HistoryFile(job.File.Content, job.Settings, settings, now, cancellation)
        );
        return (file, new HistoryTally(file, job, settings.Learning, now));
    }

    /// <summary>Returns how many outcomes the file has for stored cases.</summary>
    private async Task<int> RehearseAsync(
        Deployment? deployment,
        HistoryTally tally,
        RepeatCheck repeats,
        CancellationToken cancellation
    )
    {
        var rehearsal = new Rehearsal(deployment);
        foreach (var chunk in tally.Chunks)
        {
            cancellation.ThrowIfCancellationRequested();
            await using (var transaction = await database.BeginAsync())
                await rehearsal.RunAsync(transaction, await repeats.CheckAsync(transaction, chunk), tally, repeats);
            await database.GiveWayAsync();
        }

        repeats.CheckWhole();
        return rehearsal.Learned;
    }
}
