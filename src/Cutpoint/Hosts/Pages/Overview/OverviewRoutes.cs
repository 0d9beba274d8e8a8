using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Audit;
using Cutpoint.Features.Policies;
using Cutpoint.Features.Reports;
using Cutpoint.Hosts.Pages.Charts;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Hosts.Pages.Overview;

/// <summary>The pages that only show.</summary>
internal static class OverviewRoutes
{
    private const int DeploymentsPerPage = 20;
    private const int HistoryPoints = 60;

    public static void MapOverview(this IEndpointRouteBuilder pages)
    {
        pages.MapGet(Links.Home, ListAsync).Allow(Roles.Reader | Roles.Client);
        pages.MapGet(Links.Deployment("{name}"), ShowAsync);
        pages.MapGet(Links.Audit, AuditAsync).Allow(Roles.Admin);
    }

    private static async Task<IResult> ListAsync(
        string? after,
        Caller caller,
        DeploymentRegistry registry,
        ReportCache reports
    )
    {
        // A client's key may decide, but not list.
        if (!caller.HasAny(Roles.Reader))
            return Page.SeeOther(Links.Try(caller.Admit(caller.Deployments is [var first, ..] ? first : null)));

        var (found, next) = await registry.PageAsync(after, DeploymentsPerPage, caller);
        var items = await Task.WhenAll(
            found.Select(async deployment => (DeploymentView.Of(deployment), await reports.ReportAsync(deployment)))
        );
        return Page.Of<DeploymentsPage, DeploymentsPage.Data>(new(items, next));
    }

    private static async Task<IResult> ShowAsync(
        string name,
        string? watch,
        HttpContext context,
        Caller caller,
        DeploymentRegistry registry,
        Reporter reporter,
        PolicyReader policies,
        TimeProvider clock
    )
    {
        var deployment = await registry.GetAsync(name, caller);
        if (watch is not null)
            context.Response.Headers["Refresh"] = "3";

        var history = Plots.ThresholdsOverTime(
            await policies.HistoryAsync(deployment, HistoryPoints),
            Timestamp.Of(clock)
        );
        async Task<IResult> ShowPeriodAsync(Fields period, DaySpan days)
        {
            var report = await reporter.ReportAsync(deployment, days, context.RequestAborted);
            var policy = PolicyView.Of(deployment.Name, deployment.Current, warnings: []);
            return Page.Of<OverviewPage, OverviewPage.Data>(
                new(DeploymentView.Of(deployment), policy, report, history, period, Watching: watch is not null),
                period.Status
            );
        }

        var form = Fields.Of(context.Request.Query);
        return await form.SubmitAsync(
            () => ShowPeriodAsync(form, new PeriodQuery { From = form["from"], To = form["to"] }.ToDays()),
            again => ShowPeriodAsync(again, DaySpan.All)
        );
    }

    private static async Task<IResult> AuditAsync(long? before, Caller caller, AuditTrail trail) =>
        Page.Of<AuditPage, AuditPage.Data>(new(await trail.PageAsync(before, limit: null, caller)));
}
