using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Importing;

/// <summary>Recognises a retry of the request that started a deployment from a file.</summary>
internal sealed class RetryCheck(
    DeploymentRegistry registry,
    ImportStore files,
    HistoryImporter importer,
    Database database
)
{
    /// <summary>Such a file is version 1, or 2 if a day ended while it was stored.</summary>
    private const long LatestVersion = 2;

    /// <summary>
    /// The answer that the first request got; null unless this caller started the deployment with these settings and
    /// this file.
    /// </summary>
    public async Task<FileResult?> ResultIfRetryAsync(
        string name,
        SettingsRequest wanted,
        ImportJob job,
        CancellationToken cancellation
    )
    {
        var deployment = await registry.GetNewestAsync(name, job.Caller);
        var earliest = await files.ListAsync(deployment.Id, before: LatestVersion + 1, limit: 2);
        if (earliest is not [.., { UndoneVersion: null } file] || file.CreatedBy != job.Caller.Name)
            return null;

        var created = (await deployment.RebuildAsync(version: 0)).Settings;
        if (JsonOf(created) != JsonOf(wanted.ForNewDeployment()))
            return null;

        var result = await importer.DryRunNewAsync(name, wanted, job, cancellation);
        if (job.DetailOf(result).ToJson() != file.Detail)
            return null;

        await database.ConfirmAsync();
        return result with { PolicyVersion = file.LastVersion };
    }

    private static string JsonOf(DeploymentSettings settings) => settings.ToJson(census: null, reason: null);
}
