using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Platform.Storage;

/// <param name="Newest">The log entry that the interaction names as its newest.</param>
/// <param name="LogVersion">The deployment's version at the moment that all rows were read.</param>
internal sealed record AuditRow(Interaction? Interaction, LogEntry? Newest, long LogVersion);

internal sealed class VerificationStore(Scanner scanner)
{
    /// <summary>
    /// Streams a deployment's interactions in the order of the policies that decided them, or one row without an interaction
    /// if it has none. It is one statement, so it is consistent while the service goes on writing.
    /// </summary>
    public IAsyncEnumerable<AuditRow> ReadAsync(long deploymentId) =>
        scanner.ReadAsync(context =>
            context
                .Deployments.Where(deployment => deployment.Id == deploymentId)
                .LeftJoin(
                    context.Committed(context.Interactions),
                    deployment => deployment.Id,
                    row => row.DeploymentId,
                    (deployment, row) => new { deployment, row }
                )
                .LeftJoin(
                    context.Log,
                    pair => new { DeploymentId = pair.deployment.Id, Version = pair.row!.OutcomeVersion ?? -1 },
                    entry => new { entry.DeploymentId, entry.Version },
                    (pair, entry) =>
                        new
                        {
                            pair.row,
                            entry,
                            pair.deployment.Version,
                        }
                )
                .OrderBy(found => found.row!.PolicyVersion)
                .Select(found => new AuditRow(found.row, found.entry, found.Version))
        );
}
