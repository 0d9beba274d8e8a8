using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Erasing;
using Cutpoint.Features.Interactions;
using Cutpoint.Features.Outcomes;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Hosts.Pages.Wording;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Dates;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Hosts.Pages.Cases;

/// <summary>Finding, exporting and correcting cases.</summary>
internal static class CaseRoutes
{
    private const int CasesPerPage = 25;

    public static void MapCases(this IEndpointRouteBuilder pages)
    {
        var deployment = pages.MapGroup(Links.Deployment("{name}"));
        deployment.MapGet("/interactions", ListAsync);
        deployment.MapGet("/interactions.csv", ExportAsync);
        deployment.MapGet("/case", ShowAsync);
        deployment.MapPost("/erasures", EraseAsync);
        deployment.MapPost("/case", ChangeOutcomeAsync);
    }

    private static async Task<IResult> ListAsync(
        string name,
        HttpContext context,
        Caller caller,
        DeploymentRegistry registry,
        InteractionReader reader
    )
    {
        var deployment = await registry.GetAsync(name, caller);
        var filter = Fields.Of(context.Request.Query);
        return await filter.SubmitAsync(
            async () =>
            {
                var query = QueryIn(filter) with
                {
                    NewestFirst = true,
                    Cursor = filter["cursor"],
                    Limit = CasesPerPage,
                };
                var found = await reader.PageAsync(deployment, query, context.RequestAborted);
                return List(
                    deployment,
                    filter,
                    found,
                    await reader.CountAsync(deployment, query, context.RequestAborted)
                );
            },
            again => List(deployment, again, new InteractionPage([], NextCursor: null), total: 0)
        );
    }

    private static async Task<IResult> ExportAsync(
        string name,
        HttpContext context,
        Caller caller,
        DeploymentRegistry registry,
        InteractionReader reader
    )
    {
        var deployment = await registry.GetAsync(name, caller);
        return reader.Export(deployment, QueryIn(Fields.Of(context.Request.Query)), context.RequestAborted);
    }

    private static async Task<IResult> ShowAsync(
        string name,
        string? id,
        Caller caller,
        DeploymentRegistry registry,
        InteractionReader reader,
        PeopleStore people
    ) => await CaseAsync(await registry.GetAsync(name, caller), id ?? "", Fields.None, reader, people);

    private static async Task<IResult> ChangeOutcomeAsync(
        string name,
        string? id,
        HttpRequest request,
        Caller caller,
        DeploymentRegistry registry,
        InteractionReader reader,
        OutcomeRecorder recorder,
        ActionRecorder actions,
        PeopleStore people
    )
    {
        var deployment = await registry.GetAsync(name, caller);
        var form = Fields.Of(request.Form);
        return await form.SubmitAsync(
            async () =>
            {
                if (ActionFields.Read(form) is { } action)
                    await actions.RecordAsync(name, id ?? "", action, caller, form.Token);
                else
                    await recorder.RecordAsync(name, ChangeIn(form, id ?? "", caller) with { Shown = form.Token });
                return Page.SeeOther(Links.Case(deployment.Name, id!));
            },
            async again => await CaseAsync(await registry.GetAsync(name, caller), id ?? "", again, reader, people)
        );
    }

    private static async Task<IResult> EraseAsync(string name, HttpRequest request, Caller caller, Eraser eraser)
    {
        var form = Fields.Of(request.Form);
        await eraser.EraseAsync(
            name,
            new ErasureRequest(form["subject"], form["id"], form.Required("erasureReason")),
            caller
        );
        return Page.SeeOther(Links.Audit);
    }

    private static InteractionQuery QueryIn(Fields filter) =>
        new()
        {
            Id = filter["id"],
            Level = filter["level"],
            DecidedFrom = filter["from"],
            DecidedTo = filter["to"],
            Subject = filter["subject"],
            Status = filter["pending"] is "0" or "1" ? null : filter["pending"],
            Pending = filter["pending"] is "0" or "1" ? filter.Bit("pending") : null,
            Overruled = filter.Bit("overruled"),
        };

    private static OutcomeChange ChangeIn(Fields form, string id, Caller caller)
    {
        if (form["withdraw"] is not null)
            return OutcomeChange.Withdrawal(id, caller);

        if (form["lostAt"] is { } seen)
            return new LossRequest(seen).ToChange(id, caller);

        return new OutcomeChange(
            id,
            Y: form.Bit("y") ?? throw Fields.Missing("y"),
            Action: form.Bit("action"),
            Correct: form["correct"] is not null,
            caller,
            At: form["at"] is { } at ? DateText.ParseIso(at, "at") : null
        )
        {
            Value = form["value"] is null ? null : Amount.Of(form.Number("value"), "value"),
        };
    }

    private static IResult List(Deployment deployment, Fields filter, InteractionPage found, long total) =>
        Page.Of<InteractionsPage, InteractionsPage.Data>(
            new(DeploymentView.Of(deployment), filter, found, total),
            filter.Status
        );

    private static async Task<IResult> CaseAsync(
        Deployment deployment,
        string id,
        Fields form,
        InteractionReader reader,
        PeopleStore people
    )
    {
        var found = await reader.GetAsync(deployment, id);
        var history = found.History ?? [];
        var names = await people.NamesAsync([found.CreatedBy, .. history.Select(entry => entry.By)]);
        if (form.StaleSince is { } since)
        {
            var say = new Say(deployment.Current.Settings.WordsInUse);
            form = form.Telling(
                from entry in history
                where entry.PolicyVersion > since
                select $"{names.Who(entry.By)} at {Words.Time(entry.At)}: {CasePage.Describe(entry, say)}"
            );
        }

        var token = ConcurrencyToken.OfCase(deployment.Id, history is [.., var newest] ? newest.PolicyVersion : null);
        return Page.Of<CasePage, CasePage.Data>(
            new(DeploymentView.Of(deployment), found, token, names, form),
            form.Status
        );
    }
}
