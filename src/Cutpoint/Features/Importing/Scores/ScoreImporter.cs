using Cutpoint.Deployments;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Importing;

/// <summary>Takes another model's scores for stored cases from a file: all of them or none.</summary>
internal sealed class ScoreImporter(
    DeploymentRegistry registry,
    Database database,
    CaseStore cases,
    IdShapeStore shapes,
    ImportLease lease,
    DayRollover days,
    ScoreConverter converter
)
{
    public Task<FileResult> ImportAsync(string name, string? model, ImportJob job, CancellationToken cancellation) =>
        registry.UseAsync(name, job.Caller, async deployment =>
        {
            var named = ModelFacts.Other(model, deployment.Current.Settings);
            var file = await DedicatedThread.RunAsync(() => new ScoreFile(job));
            var equivalentIds = new EquivalentIds(deployment.Id, await shapes.ShapesAsync(deployment.Id, cancellation));
            async Task<ScoreImport> BeginAsync() =>
                new(database, deployment, named, await cases.LineageAsync(deployment.Id), file, job, equivalentIds);
            if (job.IsDryRun)
                return await (await BeginAsync()).RunAsync(import: null, cancellation);

            await days.KeepUpAsync(deployment);
            var result = await lease.RunAsync(
                deployment,
                correct: false,
                async (import, _) => await (await BeginAsync()).RunAsync(import, cancellation),
                cancellation
            );
            if (deployment.Current.Settings.Models.Contains(named))
                await converter.RefitAsync(deployment, cancellation);
            return result;
        });
}
