using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Audit;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Hosts.Pages.Wording;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Hosts.Pages.Governing;

/// <summary>A deployment's log, and the service's audit trail.</summary>
internal static class RecordRoutes
{
    private const int EntriesPerPage = 50;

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
        LogStore logs,
        PeopleStore people,
        CancellationToken cancellation
    )
    {
        var deployment = await registry.GetAsync(name, caller);
        var filter = new LogFilter(Before: before ?? long.MaxValue, NewestFirst: true, WithOutcomes: outcomes ?? false);
        var page = await logs.PageAsync(deployment, filter, EntriesPerPage, cancellation);

        // One more than the page can have, so that each change has the settings before it.
        var newest = page.Items is [var first, ..] ? first.PolicyVersion : 0;
        var settings = await logs.PageAsync(
            deployment,
            filter with
            {
                Before = newest + 1,
                Kind = EntryKind.Settings,
            },
            EntriesPerPage + 1,
            cancellation
        );
        var stories = new LogStories([.. settings.Items.Reverse()], new Say(deployment.Current.Settings.Words));
        var names = await people.NamesAsync(
            page.Items.SelectMany(entry => new[] { entry.By, $"{entry.Detail?["proposedBy"]}" })
        );
        return Page.Of<LogPage, LogPage.Data>(
            new(
                DeploymentView.Of(deployment),
                [.. page.Items.Select(entry => (entry, stories.Of(entry)))],
                names,
                filter.WithOutcomes,
                page.NextBefore
            )
        );
    }

    private static async Task<IResult> AuditAsync(long? before, Caller caller, AuditTrail trail) =>
        Page.Of<AuditPage, AuditPage.Data>(new(await trail.PageAsync(before, limit: null, caller)));
}
