using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Importing;
using Cutpoint.Features.Policies;
using Cutpoint.Hosts.Pages.Charts;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Hosts.Pages.Parts.Forms;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Hosts.Pages.Overview;

/// <summary>The pages that only show.</summary>
internal static class OverviewRoutes
{
    private const int DeploymentsPerPage = 20;

    public static void MapOverview(this IEndpointRouteBuilder pages)
    {
        pages.MapGet(Links.Home, ListAsync).Allow(Roles.Reader | Roles.Client);
        pages.MapGet(Links.Deployment("{name}"), ShowAsync);
    }

    private static async Task<IResult> ListAsync(
        string? after,
        HttpContext context,
        Caller caller,
        DeploymentRegistry registry,
        OverviewCache cache
    )
    {
        // A client's key may decide, but not list.
        if (!caller.HasAny(Roles.Reader))
            return Page.SeeOther(Links.Try(caller.Admit(caller.Deployments is [var first, ..] ? first : null)));

        var (found, next) = await registry.PageAsync(after, DeploymentsPerPage, caller);
        var figures = await cache.ReportsAsync(found, context.RequestAborted);
        var items = found.Zip(figures, (deployment, each) => (DeploymentView.Of(deployment), each.Report));
        return Page.Of<DeploymentsPage, DeploymentsPage.Data>(
            new([.. items], next)
            {
                AsOf = [.. figures.Select(each => each.AsOf)],
                Proposed = [.. found.Where(each => each.Current.Proposal is not null).Select(each => each.Name)],
                Failed = [.. found.Where(cache.HasFailed).Select(each => each.Name)],
            }
        );
    }

    private static async Task<IResult> ShowAsync(
        string name,
        string? watch,
        HttpContext context,
        Caller caller,
        DeploymentRegistry registry,
        OverviewCache cache,
        ImportStore imports,
        TimeProvider clock
    )
    {
        var deployment = await registry.GetAsync(name, caller);
        return await PeriodForm.ShowAsync(context.Request, async (period, days) =>
        {
            var (report, asOf, history) = await cache.GetAsync(deployment, days, context.RequestAborted);
            var hasFailed = cache.HasFailed(deployment);
            if (watch is not null || (report is null && !hasFailed))
                context.Response.Headers["Refresh"] = "3";

            var now = deployment.Current;
            return Page.Of<OverviewPage, OverviewPage.Data>(
                new(
                    Deployment: DeploymentView.Of(deployment),
                    Deciding: DeploymentView.Of(now.Deciding.Settings),
                    InUse: PinnedView.Of(now.Deciding, now.Settings.WordsInUse, now.Settings),
                    PolicyView.Of(deployment.Name, now, warnings: []),
                    report,
                    Plots.ThresholdsOverTime(history, Timestamp.Of(clock)),
                    period,
                    Conversions.Of(await EarlierFiles.OfAsync(imports, deployment.Id)),
                    Watching: watch is not null
                )
                {
                    AsOf = asOf,
                    HasFailed = hasFailed,
                },
                period.Status
            );
        });
    }
}
