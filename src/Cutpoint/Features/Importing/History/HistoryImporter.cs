using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Importing;

/// <summary>
/// Learns from a file of past cases: all of it or none, each case once, and without holding up decisions.
/// </summary>
internal sealed class HistoryImporter(
    DeploymentRegistry registry,
    DeploymentAdmin admin,
    DeploymentStore deployments,
    Database database,
    IdShapeStore shapes,
    GroupStore groups,
    ImportLease lease,
    CodingCheck codings,
    DayRollover days,
    TimeProvider clock
)
{
    /// <param name="expected">Settings that the deployment must already have: an import never changes them.</param>
    public Task<FileResult> ImportAsync(
        string name,
        SettingsRequest expected,
        ImportJob job,
        CancellationToken cancellation
    ) => registry.UseAsync(name, job.Caller, async deployment =>
        {
            var current = deployment.Current.Settings;
            if (!current.Learning.Asking.IsOptional && job.ReadOptions.ToDeploymentSettings().HOptional is true)
            {
                throw new RefusedException(
                    ErrorCode.SettingsDiffer,
                    $"The deployment '{deployment.Name}' needs the person's confidence for every case, and an import does not change that. "
                        + "First allow cases without it in its settings (hOptional)."
                );
            }
            if (expected.AppliedTo(current) != current)
            {
                throw new RefusedException(
                    ErrorCode.SettingsDiffer,
                    $"The deployment '{deployment.Name}' exists with other settings, and an import does not "
                        + $"change them. Leave them out, or change them with PUT /deployments/{deployment.Name}."
                );
            }

            var file = await ReadAsync(job, current, cancellation);
            var ofCoding = await codings.OfHistoryAsync(deployment, job, file);
            var tally = new HistoryTally(file, job, [.. ofCoding, .. file.Warnings]);
            FileResult Noted(FileResult result) =>
                current.Models is [.., var model]
                    ? result with
                    {
                        Notes =
                        [
                            .. result.Notes,
                            $"The scores of new cases are taken to be of the model {UserText.Quote(model)}.",
                        ],
                    }
                    : result;

            CaseGroups.CheckLimits(file.Groups.All.Union(await groups.ListAsync(deployment.Id)));
            using var duplicates = new DuplicateCheck(
                deployment.Id,
                job,
                await shapes.ShapesAsync(deployment.Id, cancellation)
            );
            await duplicates.PrepareAsync(file, shapes, database, cancellation);
            return Noted(
                job.IsDryRun
                    ? tally.Result(
                        deployment.Name,
                        await DryRunAsync(deployment, tally, duplicates, cancellation),
                        deployment.Version
                    )
                    : await StoreAsync(deployment, isDraft: false, job, tally, duplicates, cancellation)
            );
        });

    /// <summary>
    /// Creates a deployment and imports the file into it as one step: it never decides without the file, and a failure
    /// leaves the name free. Null if the name is taken.
    /// </summary>
    public async Task<FileResult?> TryImportIntoNewAsync(
        string name,
        SettingsRequest wanted,
        ImportJob job,
        CancellationToken cancellation
    )
    {
        if (await deployments.ListAsync(job.Caller.Admit(name)) is not [])
            return null;

        wanted = await LevelFitting.ApplyAsync(wanted, job.File, job.Settings);
        var file = await ReadAsync(job, wanted.ForNewDeployment(), cancellation);
        var tally = new HistoryTally(file, job, file.Warnings);
        var draft = await admin.CreateDraftAsync(name, wanted, job.Caller);
        try
        {
            using var duplicates = new DuplicateCheck(draft.Id, job, shapes: []);
            var result = await StoreAsync(draft, isDraft: true, job, tally, duplicates, cancellation);
            await registry.RefreshAsync(draft.Name);
            return result;
        }
        catch (Exception error) when (!DatabaseFailure.IsOutage(error))
        {
            await deployments.DiscardDraftAsync(draft.Id);
            if (Failure.Of(error)?.Code == ErrorCode.NameTaken)
                return null;
            throw;
        }
    }

    /// <summary>A dry run for a deployment that does not exist, and is not created.</summary>
    public async Task<FileResult> DryRunNewAsync(
        string name,
        SettingsRequest wanted,
        ImportJob job,
        CancellationToken cancellation
    )
    {
        wanted = await LevelFitting.ApplyAsync(wanted, job.File, job.Settings);
        var file = await ReadAsync(job, wanted.ForNewDeployment(), cancellation);
        var tally = new HistoryTally(file, job, file.Warnings);
        using var duplicates = new DuplicateCheck(deploymentId: 0, job, shapes: []);
        await DryRunAsync(deployment: null, tally, duplicates, cancellation);
        return tally.Result(DeploymentName.Parse(name), late: default, version: 0);
    }

    private async Task<FileResult> StoreAsync(
        Deployment deployment,
        bool isDraft,
        ImportJob job,
        HistoryTally tally,
        DuplicateCheck duplicates,
        CancellationToken cancellation
    )
    {
        await days.KeepUpAsync(deployment);
        return await lease.RunAsync(
            deployment,
            correct: false,
            (import, outcomes) =>
                new HistoryImport(database, deployment, isDraft, import, outcomes, job).RunAsync(
                    tally,
                    duplicates,
                    cancellation
                ),
            cancellation
        );
    }

    private Task<HistoryFile> ReadAsync(ImportJob job, DeploymentSettings settings, CancellationToken cancellation) =>
        DedicatedThread.RunAsync(() =>
            new HistoryFile(job.File.Content, job.Settings, settings, Timestamp.Of(clock), cancellation)
        );

    /// <summary>Returns what the file has for stored cases.</summary>
    private async Task<OutcomeCounts> DryRunAsync(
        Deployment? deployment,
        HistoryTally tally,
        DuplicateCheck duplicates,
        CancellationToken cancellation
    )
    {
        var dryRun = new DryRun(deployment);
        foreach (var chunk in tally.Chunks)
        {
            cancellation.ThrowIfCancellationRequested();
            await using (var transaction = await database.BeginAsync())
                await dryRun.RunAsync(transaction, await duplicates.CheckAsync(transaction, chunk), tally, duplicates);
            await database.YieldAsync();
        }

        duplicates.CheckWhole();
        return dryRun.Counts;
    }
}
