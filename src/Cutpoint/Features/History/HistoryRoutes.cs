using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.History;

internal static class HistoryRoutes
{
    public static void MapHistory(this IEndpointRouteBuilder app)
    {
        var files = app.MapGroup("/deployments/{name}").WithTags("Files").AcceptsFile();
        files
            .MapPost("/history", HistoryAsync)
            .Describe(
                "importHistory",
                "Learn from a file of past h, b and y: all of it or none",
                400,
                404,
                409,
                413,
                503
            );
        files
            .MapPost("/outcomes", OutcomesAsync)
            .Describe(
                "importOutcomes",
                "Feedback for many decisions, from a file of id and y: all of it or none",
                400,
                404,
                409,
                413,
                503
            );
    }

    private static async Task<FileResult> HistoryAsync(
        string name,
        [AsParameters] FileChoices choices,
        HttpContext context,
        Caller caller,
        DeploymentRegistry registry,
        HistoryImporter importer
    )
    {
        await registry.GetAsync(name, caller);
        return await Upload.UseAsync(context, file =>
            importer.ImportAsync(
                name,
                choices.ToDeploymentSettings(),
                file,
                choices.ToFileSettings(),
                caller,
                context.RequestAborted
            )
        );
    }

    private static async Task<FileResult> OutcomesAsync(
        string name,
        [AsParameters] FileChoices choices,
        bool? correct,
        HttpContext context,
        Caller caller,
        DeploymentRegistry registry,
        OutcomeImporter importer
    )
    {
        await registry.GetAsync(name, caller);
        return await Upload.UseAsync(context, file =>
            importer.ImportAsync(name, file, choices.ToFileSettings(), correct ?? false, caller, context.RequestAborted)
        );
    }
}
