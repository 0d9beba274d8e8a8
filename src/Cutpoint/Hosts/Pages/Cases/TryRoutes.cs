using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Decisions;
using Cutpoint.Features.Interactions;
using Cutpoint.Features.Outcomes;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Hosts.Pages.Parts.Forms;
using Cutpoint.Hosts.Pages.Wording;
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
        var trying = pages.MapGroup(Links.Try("{name}")).Allow(Roles.Client | Roles.Reader);
        trying.MapGet("", StartAsync);
        trying.MapPost("", NextAsync);
    }

    private static async Task<IResult> StartAsync(string name, Caller caller, DeploymentRegistry registry) =>
        Show(FirstStep(await registry.GetAsync(name, caller), Fields.None));

    private static TryPage.Data FirstStep(Deployment deployment, Fields form) =>
        new(
            DeploymentView.Of(deployment),
            ChanceField.Suits(deployment),
            deployment.Current.Deciding.Settings.Learning.Asking.IsOptional,
            form
        );

    private static async Task<IResult> NextAsync(
        string name,
        HttpRequest request,
        Caller caller,
        DeploymentRegistry registry,
        Decider decider,
        OutcomeRecorder outcomes,
        ActionRecorder actions
    )
    {
        var form = Fields.Of(request.Form);
        var step = FirstStep(await registry.GetAsync(name, caller), form);

        async Task<IResult> ActAsync()
        {
            if ((form["h"] ?? form["chance"] ?? form[SkipButton.Name]) is null)
                return Show(step);

            var h = ChanceField.Read(form);
            step = step with { H = h is null ? Words.NoAnswer : h.Name ?? Words.Percent(h.Number) };
            if (form["b"] is null)
                return Show(step);

            step = step with { PossibleFraction = form.Number("b") is > 0 and <= 1 and var typed ? typed : null };
            if (ConfidenceIn(form, mayBeFraction: step.PossibleFraction is not null) is not { } b)
                return Show(step);

            if ((form["gain"] ?? form["loss"]) is not null)
                step = step with { Stakes = new CaseStakes(form.Number("gain"), form.Number("loss")) };
            var question = new DecideRequest
            {
                Deployment = name,
                H = h,
                B = b,
                Stakes = step.Stakes,
            };
            if (form["record"] is null || !caller.HasAny(Roles.Client))
                return Show(step with { WhatIf = await decider.WhatIfAsync(question, caller) });

            step = step with
            {
                Answer = await decider.DecideAsync(
                    question with
                    {
                        Id = form["id"] ?? form.Required("madeId"),
                    },
                    caller
                ),
            };
            return Show(step with { Notice = await ReportAsync(step, caller, outcomes, actions) });
        }

        return await form.SubmitAsync(ActAsync, again => Show(step with { Form = again }));
    }

    /// <summary>
    /// Null until the user has said whether this very number, such as 0.62, is a fraction or a percentage.
    /// </summary>
    private static double? ConfidenceIn(Fields form, bool mayBeFraction) =>
        (mayBeFraction, form["asked"] == form["b"] ? form.Bit("fraction") : null) switch
        {
            (false, _) or (true, false) => form.Percentage("b"),
            (true, true) => (double)form.Number("b"),
            _ => null,
        };

    /// <summary>Records what the form says of the decided case, and says so. Null if it says nothing.</summary>
    private static async Task<string?> ReportAsync(
        TryPage.Data step,
        Caller caller,
        OutcomeRecorder outcomes,
        ActionRecorder actions
    )
    {
        var (deployment, form, id) = (step.Deployment, step.Form, step.Answer!.Id);
        var say = new Say(deployment.Words);
        if (ActionFields.Read(form) is { } action)
        {
            await actions.RecordAsync(deployment.Name, id, action, caller);
            return $"It is recorded that the person chose “{say.Decision(action.Action)}”.";
        }

        if (form.Bit("y") is not { } y)
            return null;

        var recorded = await outcomes.RecordAsync(
            deployment.Name,
            new OutcomeChange(id, Y: y, Action: form.Bit("action"), Correct: false, caller)
        );
        var effect = deployment.HorizonDays is null
            ? ", and Cutpoint has learned from it."
            : ". Under this deployment's horizon, it counts from tomorrow at the earliest.";
        return $"The outcome “{say.Outcome(recorded.Y)}” is recorded{effect}";
    }

    private static IResult Show(TryPage.Data step) => Page.Of<TryPage, TryPage.Data>(step, step.Form.Status);
}
