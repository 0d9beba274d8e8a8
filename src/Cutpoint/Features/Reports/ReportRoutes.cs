using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Reports;

internal static class ReportRoutes
{
    public static void MapReports(this IEndpointRouteBuilder app) =>
        app.MapGet("/deployments/{name}/report", GetAsync)
            .WithTags("Policies")
            .Describe(
                "getReport",
                "Alignment, calibration, performance, months and warnings, of all time or of a period",
                400,
                404,
                503
            );

    private static async Task<Report> GetAsync(
        string name,
        [AsParameters] PeriodQuery period,
        Caller caller,
        DeploymentRegistry registry,
        Reporter reporter,
        CancellationToken cancellation
    ) => await reporter.ReportAsync(await registry.GetAsync(name, caller), period.ToDays(), cancellation);
}
