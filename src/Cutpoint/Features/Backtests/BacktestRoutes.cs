using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Importing;
using Cutpoint.Features.Uploads;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;

namespace Cutpoint.Features.Backtests;

internal static class BacktestRoutes
{
    public static void MapBacktests(this IEndpointRouteBuilder app)
    {
        var backtests = app.MapGroup("/backtests").WithTags("Backtests").Allow(Roles.Admin);
        backtests
            .MapGroup("")
            .AcceptsFile()
            .MapPost("", CreateAsync)
            .Describe("createBacktest", "Upload a file of past cases, and replay it in the background", 409, 413);
        backtests.MapGet("", ListAsync).Describe("listBacktests", "Your backtests, newest first");
        backtests
            .MapGet("/{backtest}", GetAsync)
            .Produces<StoredBacktest>()
            .AlsoProduces("text/html")
            .Describe(
                "getBacktest",
                "Its state, its file's columns and its report. With format=html, the validation report",
                404,
                409
            );
        backtests
            .MapPut("/{backtest}", RunAsync)
            .Describe("rerunBacktest", "Replay the same file with other options", 404);
        backtests
            .MapDelete("/{backtest}", DeleteAsync)
            .Describe("deleteBacktest", "Stop it, and erase its file and report", 404);
        backtests
            .MapPost(
                "/{backtest}/deployment",
                (
                    string backtest,
                    DeployRequest request,
                    Caller caller,
                    Backtester backtester,
                    CancellationToken cancellation
                ) => backtester.DeployAsync(backtest, request, caller, cancellation)
            )
            .Describe("deployBacktest", "Start a deployment with its settings, and import its file", 404, 409);

        app.MapGet("/deployments/{name}/backtest", GetKeptAsync)
            .WithTags("Backtests")
            .Produces<KeptBacktest>()
            .AlsoProduces("text/html")
            .Describe(
                "getDeploymentBacktest",
                "The backtest that a deployment started from. With format=html, its validation report",
                404
            );
    }

    private static async Task<Accepted<StoredBacktest>> CreateAsync(
        [AsParameters] ReadOptions readOptions,
        [AsParameters] BacktestQuery query,
        [AsParameters] LearningOptions learning,
        [FromQuery(Name = "file-name")] string? fileName,
        HttpContext context,
        Caller caller,
        UploadManager uploads,
        Backtester backtester
    )
    {
        Backtester.Check(query.PlanFor(readOptions, learning));
        var id = await Upload.UseAsync(context, sent =>
        {
            var file = new SourceFile(sent.Content, SourceFile.NameIn(fileName) ?? sent.Name, sent.Sha256);
            return uploads.AddAsync(
                file,
                readOptions.ToFileSettings(),
                UploadPurpose.Backtest,
                caller,
                context.RequestAborted
            );
        });
        return await RunAsync(id, readOptions, query, learning, context, caller, uploads, backtester);
    }

    private static async Task<Accepted<StoredBacktest>> RunAsync(
        string backtest,
        [AsParameters] ReadOptions readOptions,
        [AsParameters] BacktestQuery query,
        [AsParameters] LearningOptions learning,
        HttpContext context,
        Caller caller,
        UploadManager uploads,
        Backtester backtester
    )
    {
        await backtester.StartAsync(
            backtest,
            query.PlanFor(readOptions, learning),
            form: null,
            caller,
            context.RequestAborted
        );
        return TypedResults.Accepted(
            $"{context.Request.PathBase}/backtests/{backtest}",
            StoredBacktest.Whole(await uploads.GetAsync(backtest, caller))
        );
    }

    private static async Task<BacktestList> ListAsync(Caller caller, UploadManager uploads) =>
        new((await uploads.BacktestsAsync(caller)).ConvertAll(StoredBacktest.Listed));

    private static async Task<IResult> GetAsync(
        string backtest,
        string? format,
        Caller caller,
        UploadManager uploads,
        BacktestPrinter print
    )
    {
        var upload = await uploads.GetAsync(backtest, caller);
        if (!PrintedPage.IsWanted(format))
            return Results.Ok(StoredBacktest.Whole(upload));

        var (source, report) = Backtester.ResultOf(upload);
        return new PrintedPage(await print(source, report));
    }

    private static async Task<IResult> GetKeptAsync(
        string name,
        string? format,
        Caller caller,
        DeploymentRegistry registry,
        KeptBacktestStore store,
        BacktestPrinter print
    )
    {
        var asPage = PrintedPage.IsWanted(format);
        var kept = await KeptBacktest.GetAsync(store, await registry.GetAsync(name, caller));
        return asPage ? new PrintedPage(await print(kept.Source, kept.Report)) : Results.Ok(kept);
    }

    private static async Task<NoContent> DeleteAsync(string backtest, Caller caller, UploadManager uploads)
    {
        await uploads.RemoveAsync(backtest, caller);
        return TypedResults.NoContent();
    }
}
