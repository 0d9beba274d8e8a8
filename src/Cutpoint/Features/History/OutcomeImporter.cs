using Cutpoint.Deployments;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.History;

/// <summary>
/// Feedback for many decisions from a file of id and y, by the rules of single feedback: all of it or none.
/// </summary>
internal sealed class OutcomeImporter(
    DeploymentRegistry registry,
    Database database,
    IdShapeStore shapes,
    ImportTurns turns,
    TimeProvider clock
)
{
    public Task<FileResult> ImportAsync(string name, FileJob job, bool correct, CancellationToken cancellation) =>
        registry.UseAsync(name, job.Caller, async deployment =>
        {
            // Read through once first, so that a bad file never takes the deployment's turn.
            var needsDates = deployment.Current.Calendar.Horizon is not null;
            var file = await OwnThread.RunAsync(() => new OutcomeFile(job, correct, needsDates, Timestamp.Of(clock)));
            var twins = new TwinIds(deployment.Id, await shapes.ShapesAsync(deployment.Id, cancellation));
            var run = new OutcomeRun(database, deployment, file, job, twins);
            return job.IsDryRun
                ? await run.RehearseAsync(cancellation)
                : await turns.RunAsync(
                    deployment,
                    correct,
                    (import, outcomes) => run.RunAsync(import, outcomes, cancellation),
                    cancellation
                );
        });
}
