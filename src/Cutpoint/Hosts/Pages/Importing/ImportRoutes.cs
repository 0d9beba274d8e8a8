using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.History;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Files;

namespace Cutpoint.Hosts.Pages.Importing;

/// <summary>A deployment's files: upload one, say what it holds, preview it, import it, undo it.</summary>
internal static class ImportRoutes
{
    private const string Outcomes = "outcomes";

    public static void MapImports(this IEndpointRouteBuilder pages)
    {
        var files = pages.MapGroup(Links.Files("{name}"));
        files.MapGet("", ([AsParameters] Scope scope, long? before) => scope.ListAsync(Fields.None, [], before));
        files.MapPost("", UploadAsync).WithMetadata(new TakesUpload());
        files.MapPost("/undo", UndoAsync);
        files
            .MapGet("/{kind}/{id}", ([AsParameters] Scope scope, string kind, string id) =>
                scope.ShowAsync(kind, id, Fields.None)
            )
            .Allow(Roles.Admin);
        files.MapPost("/{kind}/{id}", ImportAsync);
    }

    private static Task<IResult> UploadAsync([AsParameters] Scope scope, HttpRequest request)
    {
        var form = Fields.Of(request.Form);
        return form.SubmitAsync(
            async () =>
            {
                var deployment = await scope.Registry.GetAsync(scope.Name, scope.Caller);
                var file = request.Form.Files["file"] ?? throw Fields.Missing("file");
                var kind = form["kind"] == Outcomes ? Outcomes : "history";
                await using var sent = file.OpenReadStream();
                var upload = await scope.Shelf.AddAsync(
                    sent,
                    file.FileName,
                    new FileSettings { Sheet = form["sheet"], Spell = FileForm.FieldFor },
                    kind == Outcomes ? ["id", "y"] : ["h", "b", "y"],
                    scope.Caller,
                    request.HttpContext.RequestAborted
                );
                return Page.SeeOther($"{Links.Files(deployment.Name)}/{kind}/{upload.Id}");
            },
            again => scope.ListAsync(again, [])
        );
    }

    private static Task<IResult> ImportAsync(
        [AsParameters] Scope scope,
        string kind,
        string id,
        HttpRequest request,
        HistoryImporter history,
        OutcomeImporter outcomes
    )
    {
        var upload = scope.Shelf.Get(id, scope.Caller);
        var form = Fields.Of(request.Form);
        var asked = new ImportChoices
        {
            DryRun = form["import"] is null,
            SameIds = form["repeats"] == "same" ? true : null,
            NewCases = form["repeats"] == "new" ? true : null,
        };

        Task<FileResult> RunAsync(SourceFile file)
        {
            var job = new FileJob(
                file,
                FileForm.ChoicesIn(form, upload.Sheet, ofOutcomes: kind == Outcomes),
                asked,
                scope.Caller
            );
            return kind == Outcomes
                ? outcomes.ImportAsync(
                    scope.Name,
                    job,
                    correct: form["correct"] is not null,
                    request.HttpContext.RequestAborted
                )
                : history.ImportAsync(scope.Name, new SettingsRequest(), job, request.HttpContext.RequestAborted);
        }

        return form.SubmitAsync(
            async () => await scope.ShowAsync(kind, id, form, await upload.WithFileAsync(RunAsync)),
            again => scope.ShowAsync(kind, id, again)
        );
    }

    private static Task<IResult> UndoAsync([AsParameters] Scope scope, HttpRequest request)
    {
        var form = Fields.Of(request.Form);
        return form.SubmitAsync(
            async () =>
            {
                var undone = await scope.Imports.UndoAsync(
                    scope.Name,
                    form.WholeNumber("version"),
                    force: form["force"] is not null,
                    scope.Caller,
                    request.HttpContext.RequestAborted
                );
                return await scope.ListAsync(Fields.None, [undone.Sentence(), .. undone.Notes]);
            },
            again => scope.ListAsync(again, [])
        );
    }

    /// <summary>What each of these routes works with.</summary>
    private sealed record Scope(
        string Name,
        Caller Caller,
        DeploymentRegistry Registry,
        ImportList Imports,
        BacktestShelf Shelf
    )
    {
        public async Task<IResult> ListAsync(Fields form, IReadOnlyList<string> notices, long? before = null) =>
            Page.Of<FilesPage, FilesPage.Data>(
                new(await DeploymentAsync(), await Imports.PageAsync(Name, before, limit: 20, Caller), form, notices),
                form.Status
            );

        public async Task<IResult> ShowAsync(string kind, string id, Fields form, FileResult? result = null)
        {
            var deployment = await DeploymentAsync();
            var upload = Shelf.Get(id, Caller);
            var action = $"{Links.Files(deployment.Name)}/{Uri.EscapeDataString(kind)}/{upload.Id}";
            return Page.Of<ImportPreviewPage, ImportPreviewPage.Data>(
                new(deployment, action, upload.FileName, upload.Preview, OfOutcomes: kind == Outcomes, form, result),
                form.Status
            );
        }

        private async Task<DeploymentView> DeploymentAsync() =>
            DeploymentView.Of(await Registry.GetAsync(Name, Caller));
    }
}
