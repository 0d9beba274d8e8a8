using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Platform.Storage;

/// <param name="Newest">The log entry that the interaction names as its newest.</param>
/// <param name="LogVersion">The deployment's version at the moment that all rows were read.</param>
internal sealed record AuditRow(Interaction? Interaction, LogEntry? Newest, long LogVersion, string? Lineage);

internal sealed class VerificationStore(Scanner scanner)
{
    /// <summary>
    /// Streams a deployment's interactions in the order of the policies that decided them, or one row without an
    /// interaction if it has none. It is one statement, so it is consistent while the service goes on writing.
    /// </summary>
    public IAsyncEnumerable<AuditRow> ReadAsync(long deploymentId)
    {
        IQueryable<AuditRow> Query(CutpointContext context) =>
            from deployment in context.Deployments
            where deployment.Id == deploymentId
            join row in context.Committed(context.Interactions) on deployment.Id equals row.DeploymentId into rows
            from row in rows.DefaultIfEmpty()
            join entry in context.Log
                on new { DeploymentId = deployment.Id, Version = row!.OutcomeVersion ?? -1 } equals new
                {
                    entry.DeploymentId,
                    entry.Version,
                }
                into newest
            from entry in newest.DefaultIfEmpty()
            orderby row!.PolicyVersion
            select new AuditRow(row, entry, deployment.Version, deployment.Lineage);

        return scanner.ReadAsync(Query);
    }
}
