using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.History;

/// <summary>
/// Learns from a file of past cases: all of it or none, each case once, and without holding up decisions.
/// </summary>
internal sealed class HistoryImporter(
    DeploymentRegistry registry,
    DeploymentAdmin admin,
    Database database,
    ImportTurns turns,
    DayKeeper days,
    TimeProvider clock
)
{
    /// <param name="expected">Settings that the deployment must already have: an import never changes them.</param>
    public Task<FileResult> ImportAsync(
        string name,
        SettingsRequest expected,
        Stream file,
        FileSettings settings,
        Caller caller,
        CancellationToken cancellation
    ) => registry.UseAsync(name, caller, async deployment =>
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

            var history = await OwnThread.RunAsync(() =>
                new HistoryFile(file, settings, current, Timestamp.Of(clock), cancellation)
            );
            await days.KeepUpAsync(deployment);
            return await turns.RunAsync(
                deployment,
                correct: false,
                (import, outcomes) =>
                    new ImportRun(database, deployment, import, outcomes, caller).RunAsync(history, cancellation),
                cancellation
            );
        });

    /// <summary>
    /// For a deployment that was just created for this file: it is deleted again if the file is refused and nobody else
    /// has used it.
    /// </summary>
    public async Task<FileResult> ImportIntoNewAsync(
        string name,
        Stream file,
        FileSettings settings,
        Caller caller,
        CancellationToken cancellation
    )
    {
        var created = await registry.GetAsync(name, caller);
        try
        {
            return await ImportAsync(name, new SettingsRequest(), file, settings, caller, cancellation);
        }
        catch (Exception error) when (!DatabaseFailure.IsOutage(error))
        {
            await admin.DeleteIfUnusedAsync(created, caller);
            throw;
        }
    }
}
