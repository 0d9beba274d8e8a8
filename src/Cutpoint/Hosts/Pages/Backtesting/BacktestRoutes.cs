using Cutpoint.Features.Administration;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.History;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Http;

namespace Cutpoint.Hosts.Pages.Backtesting;

/// <summary>Upload, map the columns, wait, read the report, start a deployment.</summary>
internal static class BacktestRoutes
{
    public static void MapBacktests(this IEndpointRouteBuilder pages)
    {
        var backtests = pages.MapGroup(Links.Backtests).Allow(Roles.Admin);
        backtests.MapGet("", () => UploadForm(Fields.None));
        backtests.MapPost("", UploadAsync).WithMetadata(new TakesUpload());
        backtests.MapGet("/{id}/columns", ChooseColumns);
        backtests.MapPost("/{id}/columns", RunAsync);
        backtests.MapGet("/{id}", ShowAsync);
        backtests.MapPost("/{id}", StartDeploymentAsync);
        backtests.MapPost("/{id}/discard", Discard);
    }

    private static Task<IResult> UploadAsync(HttpRequest request, Caller caller, BacktestShelf shelf)
    {
        var form = Fields.Of(request.Form);
        return form.SubmitAsync(
            async () =>
            {
                var file = request.Form.Files["file"] ?? throw Fields.Missing("file");
                await using var upload = file.OpenReadStream();
                var backtest = await shelf.AddAsync(
                    upload,
                    file.FileName,
                    new FileSettings { Sheet = form["sheet"], Spell = FileForm.FieldFor },
                    ["h", "b", "y"],
                    caller,
                    request.HttpContext.RequestAborted
                );
                return Page.SeeOther($"{Links.Backtest(backtest.Id)}/columns");
            },
            UploadForm
        );
    }

    private static IResult ChooseColumns(string id, Caller caller, BacktestShelf shelf)
    {
        var backtest = shelf.Get(id, caller);
        return Columns(backtest, LastChoices(backtest));
    }

    private static Task<IResult> RunAsync(string id, HttpRequest request, Caller caller, BacktestShelf shelf)
    {
        var backtest = shelf.Get(id, caller);
        var form = Fields.Of(request.Form);
        backtest.Choices = form.Values;
        return form.SubmitAsync(
            () =>
            {
                backtest.Start(
                    FileForm.ChoicesIn(form, backtest.Sheet),
                    DeploymentIn(form),
                    runs: (int)Math.Clamp(form.WholeNumber("runs"), 0, int.MaxValue),
                    byDate: form["decidedAt"] is not null && form["shuffle"] is null
                );
                return Task.FromResult(Page.SeeOther(Links.Backtest(id)));
            },
            again => Columns(backtest, again)
        );
    }

    private static async Task<IResult> ShowAsync(string id, HttpResponse response, Caller caller, BacktestShelf shelf)
    {
        var backtest = shelf.Get(id, caller);
        switch (backtest.Run)
        {
            case null:
                return Columns(backtest, LastChoices(backtest));
            case { Report.IsCompleted: false } run:
                response.Headers["Refresh"] = "2";
                return Page.Of<ProgressPage, ProgressPage.Data>(
                    new(Id: backtest.Id, FileName: backtest.FileName, run.Progress)
                );
            case { Report.Exception.InnerException: { } error } when Problem.Of(error) is { } problem:
                return Columns(backtest, LastChoices(backtest).With(problem));
            case var run:
                return Result(backtest, await run.Report, Fields.None);
        }
    }

    private static async Task<IResult> StartDeploymentAsync(
        string id,
        HttpRequest request,
        Caller caller,
        BacktestShelf shelf,
        DeploymentAdmin admin,
        HistoryImporter importer
    )
    {
        var backtest = shelf.Get(id, caller);
        var form = Fields.Of(request.Form);
        if (backtest.Run is not { Report.IsCompletedSuccessfully: true } run)
            return Page.SeeOther(Links.Backtest(id));

        var report = await run.Report;
        return await form.SubmitAsync(
            async () =>
            {
                var name = await admin.CreateAsync(
                    form.Required("name"),
                    run.Deployment with
                    {
                        Learner = form["learner"],
                    },
                    caller
                );
                await backtest.WithFileAsync(file =>
                    importer.ImportIntoNewAsync(
                        name,
                        new FileJob(file, run.Choices, new ImportChoices(), caller),
                        request.HttpContext.RequestAborted
                    )
                );
                return Page.SeeOther(Links.Deployment(name));
            },
            again => Result(backtest, report, again)
        );
    }

    private static IResult Discard(string id, Caller caller, BacktestShelf shelf)
    {
        shelf.Remove(shelf.Get(id, caller));
        return Page.SeeOther(Links.Backtests);
    }

    private static IResult UploadForm(Fields form) => Page.Of<UploadPage, UploadPage.Data>(new(form), form.Status);

    private static IResult Columns(Backtest backtest, Fields form) =>
        Page.Of<ColumnsPage, ColumnsPage.Data>(
            new(Id: backtest.Id, FileName: backtest.FileName, backtest.Preview, form),
            form.Status
        );

    private static IResult Result(Backtest backtest, BacktestReport report, Fields form) =>
        Page.Of<ResultPage, ResultPage.Data>(
            new(Id: backtest.Id, FileName: backtest.FileName, report, form),
            form.Status
        );

    private static Fields LastChoices(Backtest backtest) =>
        backtest.Choices is { } choices ? new Fields(choices) : Fields.None;

    private static SettingsRequest DeploymentIn(Fields form) =>
        HorizonFields.AddTo(
            new SettingsRequest
            {
                Levels = form["levels"]?.Split(','),
                Utility = CostFields.Read(form),
                Feedback = form["feedback"],
            },
            form
        );
}
