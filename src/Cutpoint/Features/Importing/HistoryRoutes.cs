using System.ComponentModel;
using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;
using Microsoft.AspNetCore.Mvc;

namespace Cutpoint.Features.Importing;

internal static class HistoryRoutes
{
    public static void MapHistory(this IEndpointRouteBuilder app)
    {
        var files = app.MapGroup("/deployments/{name}").WithTags("Files").AcceptsFile();
        files
            .MapPost("/history", HistoryAsync)
            .Describe("importHistory", "Learn from a file of past h, b and y: all of it or none", 404, 409, 413);
        files
            .MapPost("/outcomes", OutcomesAsync)
            .Describe(
                "importOutcomes",
                "Feedback for many decisions, from a file of id and y: all of it or none",
                404,
                409,
                413
            );

        files
            .MapPost("/scores", ScoresAsync)
            .Describe(
                "importScores",
                "Another model's scores for stored cases, from a file of id and b: all of it or none",
                404,
                409,
                413
            );

        var imports = app.MapGroup("/deployments/{name}/imports").WithTags("Files");
        imports
            .MapGet("", (string name, long? before, int? limit, Caller caller, ImportAdmin list) =>
                list.PageAsync(name, before, limit, caller)
            )
            .Describe("listImports", "The files that changed the deployment, newest first", 404);
        imports
            .MapDelete("/{version}", UndoAsync)
            .Describe(
                "undoImport",
                "Undo the import that made this policyVersion. Past decisions still verify",
                404,
                409
            );
    }

    private static async Task<FileResult> HistoryAsync(
        string name,
        [AsParameters] ReadOptions readOptions,
        [AsParameters] ImportOptions asked,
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
                readOptions.ToDeploymentSettings(),
                new ImportJob(file, readOptions, asked, caller),
                context.RequestAborted
            )
        );
    }

    private static async Task<FileResult> OutcomesAsync(
        string name,
        [AsParameters] ReadOptions readOptions,
        [AsParameters] ImportOptions asked,
        bool? correct,
        [
            FromQuery(Name = "by-subject"),
            Description(
                "The file has subject, y and outcome_at. An event is the outcome of each case of its subject in whose horizon it falls."
            )
        ]
            bool? bySubject,
        HttpContext context,
        Caller caller,
        DeploymentRegistry registry,
        OutcomeImporter importer
    )
    {
        await registry.GetAsync(name, caller);
        return await Upload.UseAsync(context, file =>
            importer.ImportAsync(
                name,
                new ImportJob(file, readOptions, asked, caller),
                correct ?? false,
                bySubject ?? false,
                context.RequestAborted
            )
        );
    }

    private static async Task<FileResult> ScoresAsync(
        string name,
        [Description("The name of the model whose scores they are.")] string? model,
        [AsParameters] ReadOptions readOptions,
        [AsParameters] ImportOptions asked,
        HttpContext context,
        Caller caller,
        DeploymentRegistry registry,
        ScoreImporter importer
    )
    {
        await registry.GetAsync(name, caller);
        return await Upload.UseAsync(context, file =>
            importer.ImportAsync(name, model, new ImportJob(file, readOptions, asked, caller), context.RequestAborted)
        );
    }

    private static Task<UndoResult> UndoAsync(
        string name,
        long version,
        bool? force,
        string? reason,
        Caller caller,
        ImportAdmin list,
        CancellationToken cancellation
    ) => list.UndoAsync(name, new UndoRequest(version, force ?? false, reason), caller, cancellation);
}
