using Cutpoint.Deployments;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.Reports;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Hosts.Pages.Parts.Forms;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Hosts.Pages.Validating;

internal static class EvidenceRoutes
{
    public static void MapEvidence(this IEndpointRouteBuilder pages)
    {
        pages.MapGet(Links.Evidence("{name}"), ShowAsync);
        pages.MapGet($"{Links.Evidence("{name}")}.html", DownloadAsync);
        pages.MapGet(Links.KeptBacktest("{name}"), ShowBacktestAsync);
    }

    private static async Task<IResult> ShowBacktestAsync(
        string name,
        Caller caller,
        DeploymentRegistry registry,
        KeptBacktestStore backtests
    )
    {
        var (source, report) = await KeptBacktest.GetAsync(backtests, await registry.GetAsync(name, caller));
        return new PrintedPage(await Validation.PrintAsync(source, report));
    }

    private static async Task<IResult> ShowAsync(
        string name,
        HttpContext context,
        Caller caller,
        DeploymentRegistry registry,
        Reporter reporter,
        DossierReader dossiers
    )
    {
        var deployment = await registry.GetAsync(name, caller);
        return await PeriodForm.ShowAsync(context.Request, async (period, days) =>
        {
            // Taken first, so that it is never newer than what is shown.
            var token = ConcurrencyToken.Of(deployment.Current);
            var report = await reporter.ReportAsync(deployment, days, context.RequestAborted);
            return Page.Of<EvidencePage, EvidencePage.Data>(
                new(
                    LiveReport.Of(deployment, report, await dossiers.ReadAsync(deployment, context.RequestAborted)),
                    period,
                    token
                ),
                period.Status
            );
        });
    }

    private static async Task<IResult> DownloadAsync(
        string name,
        HttpContext context,
        Caller caller,
        DeploymentRegistry registry,
        Reporter reporter,
        DossierReader dossiers
    )
    {
        var deployment = await registry.GetAsync(name, caller);
        var form = Fields.Of(context.Request.Query);
        var report = await reporter.ReportAsync(
            deployment,
            new PeriodQuery { From = form["from"], To = form["to"] }.ToDays(),
            context.RequestAborted
        );
        return new PrintedPage(
            await Validation.PrintAsync(deployment, report, dossiers),
            $"{deployment.Name}-validation.html"
        );
    }
}
