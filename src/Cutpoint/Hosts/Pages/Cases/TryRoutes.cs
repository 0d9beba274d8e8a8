using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Decisions;
using Cutpoint.Features.Outcomes;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;

namespace Cutpoint.Hosts.Pages.Cases;

/// <summary>
/// A case by hand. Each step's form carries the steps before it. The id is made before deciding, so sending a step
/// twice records one case.
/// </summary>
internal static class TryRoutes
{
    public static void MapTrying(this IEndpointRouteBuilder pages)
    {
        var trying = pages.MapGroup(Links.Try("{name}")).Allow(Roles.Client);
        trying.MapGet("", StartAsync);
        trying.MapPost("", NextAsync);
    }

    private static async Task<IResult> StartAsync(string name, Caller caller, DeploymentRegistry registry) =>
        Step(await registry.GetAsync(name, caller), Fields.None);

    private static async Task<IResult> NextAsync(
        string name,
        HttpRequest request,
        Caller caller,
        DeploymentRegistry registry,
        Decider decider,
        OutcomeRecorder recorder
    )
    {
        var deployment = await registry.GetAsync(name, caller);
        var form = Fields.Of(request.Form);
        DecideResponse? answer = null;

        async Task<IResult> ActAsync()
        {
            if (form["b"] is null)
                return Step(deployment, form);

            var question = new DecideRequest
            {
                Deployment = name,
                Id = form.Required("id"),
                H = Confidence.Named(form.Required("h")),
                B = form.Percentage("b"),
            };
            answer = await decider.DecideAsync(question, caller);
            if (form.Bit("y") is not { } y)
                return Step(deployment, form, answer);

            var recorded = await recorder.RecordAsync(
                name,
                new OutcomeChange(answer.Id, Y: y, Action: form.Bit("action"), Correct: false, caller)
            );
            return Step(deployment, form, answer, recorded.Y);
        }

        return await form.SubmitAsync(ActAsync, again => Step(deployment, again, answer));
    }

    private static IResult Step(
        Deployment deployment,
        Fields form,
        DecideResponse? answer = null,
        int? outcome = null
    ) => Page.Of<TryPage, TryPage.Data>(new(DeploymentView.Of(deployment), form, answer, outcome), form.Status);
}
