using Cutpoint.Deployments;
using Cutpoint.Features.Reports;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;

namespace Cutpoint.Hosts.Pages.Validating;

internal static class EvidenceRoutes
{
    public static void MapEvidence(this IEndpointRouteBuilder pages)
    {
        pages.MapGet(Links.Evidence("{name}"), ShowAsync);
        pages.MapGet($"{Links.Evidence("{name}")}.html", DownloadAsync);
    }

    private static async Task<IResult> ShowAsync(
        string name,
        HttpContext context,
        Caller caller,
        DeploymentRegistry registry,
        Reporter reporter
    )
    {
        var deployment = await registry.GetAsync(name, caller);
        return await PeriodForm.ShowAsync(context.Request, async (period, days) =>
        {
            var report = await reporter.ReportAsync(deployment, days, context.RequestAborted);
            return Page.Of<EvidencePage, EvidencePage.Data>(
                new(LiveSubject.Of(deployment, report), period),
                period.Status
            );
        });
    }

    private static async Task<IResult> DownloadAsync(
        string name,
        HttpContext context,
        Caller caller,
        DeploymentRegistry registry,
        Reporter reporter
    )
    {
        var deployment = await registry.GetAsync(name, caller);
        var form = Fields.Of(context.Request.Query);
        var report = await reporter.ReportAsync(
            deployment,
            new PeriodQuery { From = form["from"], To = form["to"] }.ToDays(),
            context.RequestAborted
        );
        return new PrintedPage(await Validation.PrintAsync(deployment, report), $"{deployment.Name}-validation.html");
    }
}
