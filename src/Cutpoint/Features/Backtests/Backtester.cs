using System.Text.Json;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Importing;
using Cutpoint.Features.Uploads;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Backtests;

/// <summary>Starts the backtest of an upload, reads its result, and makes a deployment of it.</summary>
internal sealed class Backtester(
    UploadManager uploads,
    BacktestStore queue,
    HistoryImporter importer,
    RetryCheck retries
)
{
    /// <summary>Refuses what can be refused without reading the file.</summary>
    public static void Check(BacktestPlan plan)
    {
        plan.Options();
        plan.ReadOptions().ToFileSettings().Scales();
    }

    public static ConcurrencyToken TokenOf(FinishedRun run) => ConcurrencyToken.Of(position: 0, run.Plan, run.EndedAt);

    /// <param name="run">By default the newest, which must have finished.</param>
    public static (BacktestSource Source, BacktestReport Report) ResultOf(UploadRow upload, FinishedRun? run = null)
    {
        run ??= NewestRun(upload);
        var plan = BacktestPlan.FromJson(run.Plan);
        var source = new BacktestSource(
            upload.FileName ?? "a file without a name",
            upload.Sha256,
            OptionInfo.GivenIn(plan.File).ToDictionary(),
            DeploymentView.Of(plan.Settings()),
            Timestamp.ToUtc(run.EndedAt)
        );
        return (source, JsonSerializer.Deserialize<BacktestReport>(run.Result, JsonSerializerOptions.Web)!);
    }

    /// <param name="form">The console's, to show again.</param>
    public async Task StartAsync(
        string id,
        BacktestPlan plan,
        IReadOnlyDictionary<string, string>? form,
        Caller caller,
        CancellationToken cancellation
    )
    {
        Check(plan);
        var upload = await uploads.GetAsync(id, caller);
        if (plan.Deployment.FitLevels is true)
        {
            // Now, so that the stored plan names the levels for the replay, its report and its deployment alike.
            await using var file = await uploads.OpenAsync(upload, cancellation);
            var settings = plan.ReadOptions().ToFileSettings();
            plan = plan with { Deployment = await LevelFitting.ApplyAsync(plan.Deployment, file, settings) };
        }

        // The console's form always has costs, and says that the file's stakes take their place.
        if (form is not null && plan.File.Gain is { Length: > 0 })
        {
            await using var file = await uploads.OpenAsync(upload, cancellation);
            var typical = await DedicatedThread.RunAsync(() =>
                TypicalStakes.In(file.Content, plan.ReadOptions().ToFileSettings())
            );
            plan = plan with { Deployment = plan.Deployment with { Utility = typical ?? plan.Deployment.Utility } };
        }

        await queue.EnqueueAsync(
            upload.Id,
            plan.ToJson(),
            form is null ? null : JsonSerializer.Serialize(form),
            uploads.BacktestExpiry
        );
    }

    /// <summary>It has the backtest's settings, learns from every row of its file, and keeps its report.</summary>
    /// <param name="shown">The run whose report was read. Without one it is the newest, which must have finished.</param>
    public async Task<FileResult> DeployAsync(
        string id,
        DeployRequest request,
        Caller caller,
        CancellationToken cancellation,
        ConcurrencyToken? shown = null
    )
    {
        var upload = await uploads.GetAsync(id, caller);
        var run = (shown is null ? null : upload.LastFinished()) ?? NewestRun(upload);
        shown?.Check(TokenOf(run));
        var plan = BacktestPlan.FromJson(run.Plan);
        var (source, report) = ResultOf(upload, run);
        var settings = plan.Deployment with
        {
            // A pilot's levels start without outcomes, and a learner that starts from the model copes best with that.
            Learner = request.Learner ?? (report.Pilot is null ? null : LearnerKind.Adaptive.Name),
            AskBetween = request.AskBetween ?? plan.Deployment.AskBetween ?? report.Pilot?.AskBetween,
            ExplorationRate = request.ExplorationRate,
            RequireApproval = request.RequireApproval,
            Model = request.Model,
            IntendedUse = request.IntendedUse,
            Owner = request.Owner,
            Reason = $"Started from the backtest of {upload.FileName ?? "a file"}",
        };
        if (request.ExplorationRate is null && plan.Settings().Learning.Feedback == FeedbackMode.Selective)
        {
            throw ErrorCode.MissingField.At(
                "explorationRate",
                "Say whether a few cases below the threshold may be acted on, in order to learn from them.",
                "an explorationRate such as 0.05, or 0 for no exploring"
            );
        }

        await using var file = await uploads.OpenAsync(upload, cancellation);
        var job = new ImportJob(file, plan.ReadOptions(), new ImportOptions(), caller)
        {
            Backtest = new KeptBacktest(source, report).ToJson(),
        };
        return await importer.TryImportIntoNewAsync(request.Name, settings, job, cancellation)
            ?? await retries.ResultIfRetryAsync(request.Name, settings, job, cancellation)
            ?? throw DeploymentAdmin.NameTaken(request.Name);
    }

    private static FinishedRun NewestRun(UploadRow upload) =>
        upload.State == UploadState.Done
            ? upload.LastFinished()!
            : throw new RefusedException(
                ErrorCode.BacktestNotDone,
                $"This backtest has no report. {upload.Summary ?? "It has not finished."}"
            );
}
