using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Importing;
using Cutpoint.Features.Uploads;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Hosts.Pages.Importing;

/// <summary>A deployment's files: upload one, say what it holds, preview it, import it, undo it.</summary>
internal static class ImportRoutes
{
    public const string Outcomes = "outcomes";
    public const string Scores = "scores";

    public static void MapImports(this IEndpointRouteBuilder pages)
    {
        var files = pages.MapGroup(Links.Files("{name}"));
        files.MapGet("", ([AsParameters] Scope scope, long? before, HttpRequest request) =>
            scope.ListAsync(Fields.Of(request.Query), before)
        );
        files.MapPost("", UploadAsync).WithMetadata(new TakesUpload());
        files.MapPost("/undo", UndoAsync);
        files.MapGet("/{kind}/{id}", ChooseColumnsAsync).Allow(Roles.Admin);
        files.MapPost("/{kind}/{id}", ImportAsync);
    }

    private static Task<IResult> UploadAsync([AsParameters] Scope scope, HttpRequest request)
    {
        var form = Fields.Of(request.Form);
        return form.SubmitAsync(
            async () =>
            {
                var deployment = await scope.Registry.GetAsync(scope.Name, scope.Caller);
                var kind = form["kind"] is Outcomes or Scores ? form["kind"] : "history";
                var purpose = kind switch
                {
                    Outcomes => UploadPurpose.Outcomes,
                    Scores => UploadPurpose.Scores,
                    _ => UploadPurpose.History,
                };
                var model = kind == Scores ? $"?model={Uri.EscapeDataString(form.Required("scoresOf"))}" : "";
                var id = await FileForm.UploadAsync(request, purpose, scope.Caller, scope.Uploads);

                return Page.SeeOther($"{Links.Files(deployment.Name)}/{kind}/{id}{model}");
            },
            again => scope.ListAsync(again)
        );
    }

    private static async Task<IResult> ChooseColumnsAsync(
        [AsParameters] Scope scope,
        string kind,
        string id,
        HttpRequest request,
        ImportStore imports
    )
    {
        if (kind == Scores)
            return await scope.ShowAsync(kind, id, Fields.Of(request.Query));
        var deployment = await scope.Registry.GetAsync(scope.Name, scope.Caller);
        var preview = UploadManager.PreviewOf(await scope.Uploads.GetAsync(id, scope.Caller));
        var earlier = await EarlierFiles.OfAsync(imports, deployment.Id);
        return await scope.ShowAsync(kind, id, FileForm.FilledFrom(earlier, preview, ofOutcomes: kind == Outcomes));
    }

    private static async Task<IResult> ImportAsync(
        [AsParameters] Scope scope,
        string kind,
        string id,
        HttpRequest request,
        HistoryImporter history,
        OutcomeImporter outcomes,
        ScoreImporter scores
    )
    {
        var upload = await scope.Uploads.GetAsync(id, scope.Caller);
        var words = (await scope.Registry.GetAsync(scope.Name, scope.Caller)).Current.Settings.WordsInUse;
        var form = Fields.Of(request.Form);
        var cancellation = request.HttpContext.RequestAborted;

        async Task<IResult> RunAsync(Fields sent, bool isDryRun)
        {
            var chosen =
                kind == Scores
                    ? FileForm.OfScores(sent, upload.Sheet)
                    : FileForm.OptionsIn(sent, upload.Sheet, ofOutcomes: kind == Outcomes);
            var readOptions = chosen.WithFieldNames(FileForm.FieldsFor(words));
            var token = ConcurrencyToken.Of(position: 0, readOptions, sent["repeats"], sent["correct"], sent["model"]);
            if (!isDryRun)
                sent.Token?.Check(token);

            var asked = new ImportOptions
            {
                DryRun = isDryRun,
                SameIds = sent["repeats"] == "same" ? true : null,
                NewCases = sent["repeats"] == "new" ? true : null,
            };
            await using var file = await scope.Uploads.OpenAsync(upload, cancellation);
            var job = new ImportJob(file, readOptions, asked, scope.Caller);
            var result = await (
                kind switch
                {
                    Outcomes => outcomes.ImportAsync(
                        scope.Name,
                        job,
                        correct: sent["correct"] is not null,
                        bySubject: sent["subject"] is not null,
                        cancellation
                    ),
                    Scores => scores.ImportAsync(scope.Name, sent["model"], job, cancellation),
                    _ => history.ImportAsync(scope.Name, new SettingsRequest(), job, cancellation),
                }
            );
            var page =
                kind == Scores && !isDryRun
                    ? Page.SeeOther(Links.Model(result.Deployment, sent["model"]))
                    : await scope.ShowAsync(kind, id, sent, result, token);
            if (!job.IsDryRun && !upload.IsBacktest)
                await scope.Uploads.RemoveAsync(id, scope.Caller);
            return page;
        }

        Task<IResult> ShowAgainAsync(Fields again) =>
            again.StaleSince is null
                ? scope.ShowAsync(kind, id, again)
                : again.SubmitAsync(
                    () =>
                        RunAsync(
                            again.Telling([
                                "The options were changed after the preview. This preview has the new ones.",
                            ]),
                            isDryRun: true
                        ),
                    ShowAgainAsync
                );

        return await form.SubmitAsync(() => RunAsync(form, isDryRun: form["import"] is null), ShowAgainAsync);
    }

    private static Task<IResult> UndoAsync([AsParameters] Scope scope, HttpRequest request)
    {
        var form = Fields.Of(request.Form);
        return form.SubmitAsync(
            async () =>
            {
                var undone = await scope.Imports.UndoAsync(
                    scope.Name,
                    new UndoRequest(
                        form.WholeNumber("version"),
                        Force: form["force"] is not null,
                        form[$"reason-{form["version"]}"]
                    ),
                    scope.Caller,
                    request.HttpContext.RequestAborted
                );
                return Page.SeeOther(Links.Files(undone.Deployment), [undone.Sentence(), .. undone.Notes]);
            },
            again => scope.ListAsync(again)
        );
    }

    /// <summary>What each of these routes works with.</summary>
    private sealed record Scope(
        string Name,
        Caller Caller,
        DeploymentRegistry Registry,
        ImportAdmin Imports,
        UploadManager Uploads,
        PeopleStore People
    )
    {
        public async Task<IResult> ListAsync(Fields form, long? before = null)
        {
            var found = await Imports.PageAsync(Name, before, limit: 20, Caller);
            var names = await People.NamesAsync(found.Items.Select(import => import.By));
            return Page.Of<FilesPage, FilesPage.Data>(new(await DeploymentAsync(), found, names, form), form.Status);
        }

        public async Task<IResult> ShowAsync(
            string kind,
            string id,
            Fields form,
            FileResult? result = null,
            ConcurrencyToken? previewed = null
        )
        {
            var deployment = await DeploymentAsync();
            var upload = await Uploads.GetAsync(id, Caller);
            var action = $"{Links.Files(deployment.Name)}/{Uri.EscapeDataString(kind)}/{upload.Id}";
            return Page.Of<ImportPreviewPage, ImportPreviewPage.Data>(
                new(
                    deployment,
                    action,
                    upload.FileName ?? "The file",
                    UploadManager.PreviewOf(upload),
                    kind,
                    form,
                    result,
                    previewed
                ),
                form.Status
            );
        }

        private async Task<DeploymentView> DeploymentAsync() =>
            DeploymentView.Of(await Registry.GetAsync(Name, Caller));
    }
}
