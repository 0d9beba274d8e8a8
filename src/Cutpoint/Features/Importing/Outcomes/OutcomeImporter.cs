using Cutpoint.Deployments;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Importing;

/// <summary>
/// Feedback for many decisions from a file of id and y, by the rules of single feedback: all of it or none.
/// </summary>
internal sealed class OutcomeImporter(
    DeploymentRegistry registry,
    Database database,
    IdShapeStore shapes,
    InteractionStore interactions,
    ImportLease lease,
    CodingCheck codings,
    TimeProvider clock
)
{
    public Task<FileResult> ImportAsync(
        string name,
        ImportJob job,
        bool correct,
        bool bySubject,
        CancellationToken cancellation
    ) => registry.UseAsync(name, job.Caller, async deployment =>
        {
            // Read through once first, so that a bad file never takes the deployment's lease.
            var file = await DedicatedThread.RunAsync(() =>
                new OutcomeFile(job, correct, bySubject, deployment.Current.Settings.Learning, Timestamp.Of(clock))
            );
            if (bySubject)
                await file.MatchAsync(interactions.WithSubjectsAsync(deployment.Id, cancellation), deployment);
            var equivalentIds = new EquivalentIds(deployment.Id, await shapes.ShapesAsync(deployment.Id, cancellation));
            var run = new OutcomeImport(database, deployment, file, job, equivalentIds, codings);
            return job.IsDryRun
                ? await run.DryRunAsync(cancellation)
                : await lease.RunAsync(
                    deployment,
                    correct,
                    (import, outcomes) => run.RunAsync(import, outcomes, cancellation),
                    cancellation
                );
        });
}
