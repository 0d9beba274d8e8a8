using System.ComponentModel;
using Cutpoint.Deployments;
using Cutpoint.Features.Reports;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Models;

internal static class ComparisonRoutes
{
    public static void MapComparisons(this IEndpointRouteBuilder app) =>
        app.MapGet("/deployments/{name}/comparison", GetAsync)
            .WithTags("Policies")
            .Describe(
                "compareModel",
                "Another model beside the deciding one, and the rule that a switch to it would give",
                404
            );

    private static async Task<ModelComparison> GetAsync(
        string name,
        [Description("The name of the other model.")] string? model,
        [AsParameters] PeriodQuery period,
        Caller caller,
        DeploymentRegistry registry,
        ModelComparer comparer,
        CancellationToken cancellation
    ) => await comparer.CompareAsync(await registry.GetAsync(name, caller), model, period.ToDays(), cancellation);
}
