using System.Text.Json;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.Uploads;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Hosts.Pages.Parts.Forms;
using Cutpoint.Hosts.Pages.Validating;
using Cutpoint.Hosts.Pages.Wording;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Hosts.Pages.Backtesting;

/// <summary>Upload, say what the columns mean, wait, read the report, start a deployment.</summary>
internal static class BacktestPages
{
    public static void MapBacktestPages(this IEndpointRouteBuilder pages)
    {
        var backtests = pages.MapGroup(Links.Backtests).Allow(Roles.Admin);
        backtests.MapGet("", (Caller caller, UploadManager uploads) => ListAsync(Fields.None, caller, uploads));
        backtests.MapPost("", UploadAsync).WithMetadata(new TakesUpload());
        backtests.MapGet("/{id}/columns", ChooseColumnsAsync);
        backtests.MapPost("/{id}/columns", RunAsync);
        backtests.MapGet("/{id}", ShowAsync);
        backtests.MapGet("/{id}/report", ShowLastReportAsync);
        backtests.MapGet("/{id}/report.html", DownloadAsync);
        backtests.MapPost("/{id}", StartDeploymentAsync);
        backtests.MapPost("/{id}/discard", DiscardAsync);
    }

    private static Task<IResult> UploadAsync(HttpRequest request, Caller caller, UploadManager uploads)
    {
        var form = Fields.Of(request.Form);
        return form.SubmitAsync(
            async () =>
            {
                var start = form["start"] is { } name ? $"?start={StartingPoint.Named(name).Name}" : "";
                var id = await FileForm.UploadAsync(request, UploadPurpose.Backtest, caller, uploads);
                return Page.SeeOther($"{Links.Backtest(id)}/columns{start}");
            },
            again => ListAsync(again, caller, uploads)
        );
    }

    private static async Task<IResult> ChooseColumnsAsync(
        string id,
        string? start,
        Caller caller,
        UploadManager uploads
    )
    {
        var upload = await uploads.GetAsync(id, caller);
        return Columns(upload, StartLinks.Filled(LastForm(upload), start));
    }

    private static async Task<IResult> RunAsync(
        string id,
        HttpRequest request,
        Caller caller,
        UploadManager uploads,
        Backtester backtester
    )
    {
        var upload = await uploads.GetAsync(id, caller);
        var form = Fields.Of(request.Form);
        return await form.SubmitAsync(
            async () =>
            {
                await backtester.StartAsync(
                    id,
                    PlanIn(form, upload.Sheet),
                    form.Own.ToDictionary(),
                    caller,
                    request.HttpContext.RequestAborted
                );
                return Page.SeeOther(Links.Backtest(upload.Id));
            },
            again => Columns(upload, again)
        );
    }

    private static async Task<IResult> ShowAsync(string id, HttpResponse response, Caller caller, UploadManager uploads)
    {
        var upload = await uploads.GetAsync(id, caller);
        switch (upload.State)
        {
            case UploadState.Done:
                return Result(upload, Fields.None);
            case UploadState.Waiting or UploadState.Running:
                response.Headers["Refresh"] = "2";
                return Page.Of<ProgressPage, ProgressPage.Data>(
                    new(Id: upload.Id, FileName: NameOf(upload), upload.Progress)
                );
            default:
                return Columns(upload, LastForm(upload) with { Error = upload.Summary });
        }
    }

    private static async Task<IResult> ShowLastReportAsync(string id, Caller caller, UploadManager uploads) =>
        Result(await uploads.GetAsync(id, caller), Fields.None);

    private static async Task<IResult> DownloadAsync(string id, Caller caller, UploadManager uploads)
    {
        var upload = await uploads.GetAsync(id, caller);
        var (source, report) = Backtester.ResultOf(upload, upload.LastFinished());
        return new PrintedPage(
            await Validation.PrintAsync(source, report),
            $"{Path.GetFileNameWithoutExtension(source.FileName)}-validation.html"
        );
    }

    private static async Task<IResult> StartDeploymentAsync(
        string id,
        HttpRequest request,
        Caller caller,
        UploadManager uploads,
        Backtester backtester
    )
    {
        var upload = await uploads.GetAsync(id, caller);
        if (upload.LastFinished() is not { } run)
            return Page.SeeOther(Links.Backtest(upload.Id));

        var form = Fields.Of(request.Form);
        return await form.SubmitAsync(
            async () =>
            {
                form.Token?.Check(Backtester.TokenOf(run));
                var isSelective = BacktestPlan.FromJson(run.Plan).Deployment.Feedback == "selective";
                var wanted = new DeployRequest(
                    form.Required("name"),
                    form["learner"],
                    ExploreFields.Read(form, isSelective),
                    form["approval"] is not null,
                    form["model"],
                    form["intendedUse"],
                    form["owner"],
                    AskFields.Chosen(form)
                );
                var result = await backtester.DeployAsync(
                    id,
                    wanted,
                    caller,
                    request.HttpContext.RequestAborted,
                    form.Token
                );
                return Page.SeeOther(Links.Deployment(result.Deployment));
            },
            async again => Result(await uploads.GetAsync(id, caller), again)
        );
    }

    private static async Task<IResult> DiscardAsync(string id, Caller caller, UploadManager uploads)
    {
        await uploads.RemoveAsync(id, caller);
        return Page.SeeOther(Links.Backtests);
    }

    private static async Task<IResult> ListAsync(Fields form, Caller caller, UploadManager uploads) =>
        Page.Of<UploadPage, UploadPage.Data>(
            new(form, (await uploads.BacktestsAsync(caller)).ConvertAll(StoredBacktest.Listed)),
            form.Status
        );

    private static IResult Columns(UploadRow upload, Fields form)
    {
        var last = upload.LastFinished() is { } run ? Backtester.ResultOf(upload, run).Report : null;
        return Page.Of<ColumnsPage, ColumnsPage.Data>(
            new(
                Id: upload.Id,
                FileName: NameOf(upload),
                UploadManager.PreviewOf(upload),
                FileForm.Mentioning(form, WordFields.Typed(form), last?.Warnings, last?.Notes),
                HasReport: last is not null
            ),
            form.Status
        );
    }

    private static IResult Result(UploadRow upload, Fields form)
    {
        var run = upload.LastFinished();
        var (source, report) = Backtester.ResultOf(upload, run);
        if (form.StaleSince is not null)
        {
            form = form.Telling([
                $"The backtest was run again at {Words.Time(Timestamp.ToUtc(run!.EndedAt))}, and this is that report.",
            ]);
        }
        return Page.Of<ResultPage, ResultPage.Data>(
            new(upload.Id, Backtester.TokenOf(run!), source, report, form),
            form.Status
        );
    }

    private static string NameOf(UploadRow upload) => upload.FileName ?? "the file";

    private static Fields LastForm(UploadRow upload) =>
        upload.Form is { } json
            ? new Fields(JsonSerializer.Deserialize<Dictionary<string, string>>(json)!)
            : Fields.None;

    private static BacktestPlan PlanIn(Fields form, string? sheet)
    {
        var words = WordFields.Read(form);
        var file = FileForm.OptionsIn(form, sheet);
        var deployment = new SettingsRequest
        {
            HOptional = file.ToDeploymentSettings().HOptional,
            Utility = CostFields.Read(form),
            Feedback = form["feedback"],

            // A starting point's unit is that of its costs, which the file's stakes replace.
            Words =
                form["gain"] is not null && words.Unit == StartingPoint.Named("lender").Words.Unit
                    ? words with
                    {
                        Unit = "",
                    }
                    : words,
        };
        return new BacktestPlan(
            file,
            LevelFields.AddTo(HorizonFields.AddTo(deployment, form, hasDates: form.HasAny("decidedAt")), form),
            ByDate: form["decidedAt"] is not null && form["shuffle"] is null,
            Runs: form["runs"] is null ? null : (int)Math.Clamp(form.WholeNumber("runs"), 0, int.MaxValue),
            Seed: 0,
            FileForm.FieldsFor(WordFields.Typed(form))
        );
    }
}
