using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Reports;

/// <summary>Makes a deployment's validation report, as one HTML page.</summary>
internal delegate Task<string> ReportPrinter(Deployment deployment, Report report);

internal static class ReportRoutes
{
    public static void MapReports(this IEndpointRouteBuilder app) =>
        app.MapGet("/deployments/{name}/report", GetAsync)
            .WithTags("Policies")
            .Produces<Report>()
            .AlsoProduces("text/html")
            .Describe(
                "getReport",
                "The evidence and warnings of all time or of a period. With format=html, the validation report",
                404
            );

    private static async Task<IResult> GetAsync(
        string name,
        [AsParameters] PeriodQuery period,
        string? format,
        Caller caller,
        DeploymentRegistry registry,
        Reporter reporter,
        ReportPrinter print,
        CancellationToken cancellation
    )
    {
        var asPage = PrintedPage.IsWanted(format);
        var deployment = await registry.GetAsync(name, caller);
        var report = await reporter.ReportAsync(deployment, period.ToDays(), cancellation);
        return asPage ? new PrintedPage(await print(deployment, report)) : Results.Ok(report);
    }
}
