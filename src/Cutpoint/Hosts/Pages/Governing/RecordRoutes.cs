using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Audit;
using Cutpoint.Features.Importing;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Hosts.Pages.Governing;

/// <summary>A deployment's log, and the service's audit trail.</summary>
internal static class RecordRoutes
{
    private const int LinesPerPage = 50;

    public static void MapRecords(this IEndpointRouteBuilder pages)
    {
        pages.MapGet(Links.Log("{name}"), LogAsync);
        pages.MapGet(Links.Audit, AuditAsync).Allow(Roles.Admin);
    }

    private static async Task<IResult> LogAsync(
        string name,
        long? before,
        bool? outcomes,
        Caller caller,
        DeploymentRegistry registry,
        LogLines log,
        ImportStore files,
        PeopleStore people,
        CancellationToken cancellation
    )
    {
        var deployment = await registry.GetAsync(name, caller);
        var filter = new LogFilter(Before: before ?? long.MaxValue, NewestFirst: true, WithOutcomes: outcomes ?? false);
        var entries = await log.ReadAsync(deployment, filter, LinesPerPage + 1, cancellation);
        var outcomeFiles = filter.WithOutcomes
            ? []
            : await files.ListAsync(deployment.Id, before, LinesPerPage + 1, onlyOutcomes: true);
        var found = entries.Concat(outcomeFiles.Select(file => LogLine.Of(ImportView.Of(file)))).ToList();
        List<LogLine> lines = [.. found.OrderByDescending(line => line.Version).Take(LinesPerPage)];

        var names = await people.NamesAsync(lines.SelectMany(line => new[] { line.By, line.ProposedBy ?? line.By }));
        var nextBefore = found.Count > LinesPerPage ? lines[^1].Version : (long?)null;
        return Page.Of<LogPage, LogPage.Data>(
            new(DeploymentView.Of(deployment), lines, names, filter.WithOutcomes, nextBefore)
        );
    }

    private static async Task<IResult> AuditAsync(long? before, Caller caller, AuditTrail trail, PeopleStore people)
    {
        var found = await trail.PageAsync(before, limit: null, caller);
        var names = await people.NamesAsync(found.Items.Select(happened => happened.By));
        return Page.Of<AuditPage, AuditPage.Data>(new(found, names));
    }
}
