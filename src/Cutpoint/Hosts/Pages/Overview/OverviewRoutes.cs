using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Audit;
using Cutpoint.Features.Policies;
using Cutpoint.Features.Reports;
using Cutpoint.Hosts.Pages.Charts;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;

namespace Cutpoint.Hosts.Pages.Overview;

internal static class OverviewRoutes
{
    private const int DeploymentsPerPage = 20;
    private const int HistoryPoints = 60;

    public static void MapOverview(this IEndpointRouteBuilder pages)
    {
        pages.MapGet(Links.Home, ListAsync).Allow(Roles.Reader | Roles.Client);
        pages.MapGet(Links.NewDeployment, () => Page.Of<NewDeploymentPage>(new { Form = Fields.None })).Allow(Roles.Admin);
        pages.MapPost(Links.NewDeployment, CreateAsync);
        pages.MapGet(Links.Audit, async (long? before, Caller caller, AuditTrail trail) => Page.Of<AuditPage>(new { Found = await trail.PageAsync(before, limit: null, caller) })).Allow(Roles.Admin);

        var deployment = pages.MapGroup(Links.Deployment("{name}"));
        deployment.MapGet("", ShowAsync);
        deployment.MapPost("/pin", PinAsync);
        deployment.MapGet("/settings", (string name, Caller caller, DeploymentRegistry registry) => SettingsAsync(name, Fields.None, 200, caller, registry)).Allow(Roles.Admin);
        deployment.MapPost("/settings", ChangeAsync);
    }

    private static async Task<IResult> ListAsync(string? after, Caller caller, DeploymentRegistry registry, ReportCache reports)
    {
        // A client's key may decide, but not list.
        if (!caller.HasAny(Roles.Reader))
            return Page.SeeOther(Links.Try(caller.Admit(caller.Deployments is [var first, ..] ? first : null)));

        var (found, next) = await registry.PageAsync(after, DeploymentsPerPage, caller);
        var items = await Task.WhenAll(found.Select(async deployment => (DeploymentView.Of(deployment), await reports.ReportAsync(deployment))));
        return Page.Of<DeploymentsPage>(new { Items = items, Next = next });
    }

    private static Task<IResult> CreateAsync(HttpRequest request, Caller caller, DeploymentAdmin admin)
    {
        var form = Fields.Of(request.Form);
        return form.SubmitAsync(
            async () => Page.SeeOther(Links.Deployment(await admin.CreateAsync(form.Required("name"), SettingsIn(form) with { Levels = form["levels"]?.Split(',') }, caller))),
            (again, status) => Task.FromResult(Page.Of<NewDeploymentPage>(new { Form = again }, status)));
    }

    private static async Task<IResult> ShowAsync(string name, string? watch, HttpResponse response, Caller caller, DeploymentRegistry registry, Reporter reporter, PolicyReader policies)
    {
        var deployment = await registry.GetAsync(name, caller);
        if (watch is not null)
            response.Headers["Refresh"] = "3";
        return Page.Of<OverviewPage>(new
        {
            Report = await reporter.ReportAsync(deployment, response.HttpContext.RequestAborted),
            History = Plots.ThresholdsOverTime(await policies.HistoryAsync(deployment, HistoryPoints)),
            Deployment = DeploymentView.Of(deployment),
            Policy = PolicyView.Of(deployment.Name, deployment.Current, []),
            Watching = watch is not null,
        });
    }

    private static async Task<IResult> PinAsync(string name, HttpRequest request, Caller caller, Pinning pinning)
    {
        var form = Fields.Of(request.Form);
        return Page.SeeOther(Links.Deployment((await pinning.PinAsync(name, form["unpin"] is null ? form.WholeNumber("version") : null, caller)).Deployment));
    }

    private static Task<IResult> ChangeAsync(string name, HttpRequest request, Caller caller, DeploymentRegistry registry, DeploymentAdmin admin)
    {
        var form = Fields.Of(request.Form);
        return form.SubmitAsync(
            async () => Page.SeeOther(Links.Deployment((await admin.ChangeAsync(name, SettingsIn(form) with { ExplorationRate = form.Percentage("exploration") }, caller)).Name)),
            (again, status) => SettingsAsync(name, again, status, caller, registry));
    }

    private static async Task<IResult> SettingsAsync(string name, Fields form, int status, Caller caller, DeploymentRegistry registry) =>
        Page.Of<SettingsPage>(new { Deployment = DeploymentView.Of(await registry.GetAsync(name, caller)), Form = form }, status);

    private static SettingsRequest SettingsIn(Fields form) =>
        new() { Description = form["description"] ?? "", Utility = CostFields.Read(form), Feedback = form["feedback"], Learner = form["learner"] };
}
