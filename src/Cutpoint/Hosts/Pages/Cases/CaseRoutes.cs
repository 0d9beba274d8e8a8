using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Decisions;
using Cutpoint.Features.Interactions;
using Cutpoint.Features.Outcomes;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;

namespace Cutpoint.Hosts.Pages.Cases;

internal static class CaseRoutes
{
    private const int CasesPerPage = 25;

    public static void MapCases(this IEndpointRouteBuilder pages)
    {
        var deployment = pages.MapGroup(Links.Deployment("{name}"));
        deployment.MapGet("/try", async (string name, Caller caller, DeploymentRegistry registry) => TryStep(await registry.GetAsync(name, caller), Fields.None)).Allow(Roles.Client);
        deployment.MapPost("/try", TryAsync).Allow(Roles.Client);
        deployment.MapGet("/interactions", ListAsync);
        deployment.MapGet("/interactions.csv", async (string name, HttpRequest request, Caller caller, DeploymentRegistry registry, InteractionReader reader) =>
            reader.Export(await registry.GetAsync(name, caller), QueryIn(Fields.Of(request.Query)), request.HttpContext.RequestAborted));
        deployment.MapGet("/case", async (string name, string? id, Caller caller, DeploymentRegistry registry, InteractionReader reader) =>
            await CaseAsync(await registry.GetAsync(name, caller), id ?? "", Fields.None, 200, reader));
        deployment.MapPost("/case", ChangeOutcomeAsync);
    }

    /// <summary>Each step's form carries the steps before it. The id is made before deciding, so sending a step twice records one case.</summary>
    private static async Task<IResult> TryAsync(string name, HttpRequest request, Caller caller, DeploymentRegistry registry, Decider decider, OutcomeRecorder recorder)
    {
        var (deployment, form) = (await registry.GetAsync(name, caller), Fields.Of(request.Form));
        DecideResponse? answer = null;
        return await form.SubmitAsync(
            async () =>
            {
                if (form["b"] is not null)
                    answer = await decider.DecideAsync(new DecideRequest { Deployment = name, Id = form.Required("id"), H = new(form.Required("h"), 0), B = form.Percentage("b") }, caller);
                var recorded = answer is not null && form.Bit("y") is { } y ? await recorder.RecordAsync(name, new OutcomeChange(answer.Id, y, form.Bit("action"), Correct: false, caller)) : null;
                return TryStep(deployment, form, answer, recorded?.Y);
            },
            (again, status) => Task.FromResult(TryStep(deployment, again, answer, status: status)));
    }

    private static IResult TryStep(Deployment deployment, Fields form, DecideResponse? answer = null, int? outcome = null, int status = 200) =>
        Page.Of<TryPage>(new { Deployment = DeploymentView.Of(deployment), Form = form, Answer = answer, Outcome = outcome }, status);

    private static async Task<IResult> ListAsync(string name, HttpRequest request, Caller caller, DeploymentRegistry registry, InteractionReader reader)
    {
        var (deployment, filter) = (await registry.GetAsync(name, caller), Fields.Of(request.Query));
        IResult Show(Fields form, InteractionPage found, int status) => Page.Of<InteractionsPage>(new { Deployment = DeploymentView.Of(deployment), Filter = form, Found = found }, status);
        return await filter.SubmitAsync(
            async () => Show(filter, await reader.PageAsync(deployment, QueryIn(filter) with { NewestFirst = true, Cursor = filter["cursor"], Limit = CasesPerPage }, request.HttpContext.RequestAborted), 200),
            (again, status) => Task.FromResult(Show(again, new([], null), status)));
    }

    private static InteractionQuery QueryIn(Fields filter) => new() { Id = filter["id"], Level = filter["level"], From = filter["from"], To = filter["to"], Pending = filter.Bit("pending") };

    private static async Task<IResult> ChangeOutcomeAsync(string name, string? id, HttpRequest request, Caller caller, DeploymentRegistry registry, InteractionReader reader, OutcomeRecorder recorder)
    {
        var (deployment, form) = (await registry.GetAsync(name, caller), Fields.Of(request.Form));
        return await form.SubmitAsync(
            async () =>
            {
                // Only a form that showed an outcome may replace one, so a report that arrived meanwhile is not overwritten unseen.
                var change = form["withdraw"] is null
                    ? new OutcomeChange(id ?? "", form.Bit("y") ?? throw Fields.Missing("y"), form.Bit("action"), Correct: form["correct"] is not null, caller)
                    : new OutcomeChange(id ?? "", null, null, Correct: false, caller);
                return Page.SeeOther(Links.Case(deployment.Name, (await recorder.RecordAsync(name, change)).Id));
            },
            (again, status) => CaseAsync(deployment, id ?? "", again, status, reader));
    }

    private static async Task<IResult> CaseAsync(Deployment deployment, string id, Fields form, int status, InteractionReader reader) =>
        Page.Of<CasePage>(new { Deployment = DeploymentView.Of(deployment), Case = await reader.GetAsync(deployment, id), Form = form }, status);
}
