using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Decisions;

[Example("""{"deployment":"default","id":"case-1042","h":"high","b":0.62}""")]
internal sealed record DecideRequest : CaseRequest, IJsonRequest<DecideRequest>
{
    private const string AcceptedH = "the name of a level, or a number";

    /// <summary>The person's confidence that y = 1, formed before seeing b. It may be left out where the deployment has hOptional.</summary>
    public Confidence? H { get; init; }

    /// <summary>What a link did about asking; null to leave it to the band.</summary>
    internal bool? WasAsked { get; init; }

    /// <summary>The request has h: null, which is refused under another code than a field that is left out.</summary>
    private bool IsHNull { get; init; }

    /// <summary>Cutpoint itself has kept b from the person until now.</summary>
    internal bool IsBlind { get; init; }

    public static DecideRequest Read(JsonFields json)
    {
        var h =
            json.IsString("h") ? Confidence.Named(json.String("h")!)
            : json.Number("h", AcceptedH) is { } number ? Confidence.Of(number)
            : null;
        var request = new DecideRequest
        {
            H = h,
            B = 0,
            IsHNull = h is null && json.Has("h"),
        };
        return (DecideRequest)request.With(json);
    }

    /// <summary>Its level under the rule in use, and in millionths the probability if it was given as one.</summary>
    internal (int Level, int? Probability) LevelIn(Snapshot now)
    {
        var settings = now.Deciding.Settings;
        if (H is not null)
            return H.In(settings.Levels);
        if (settings.Learning.Asking.IsOptional)
            return (Levels.WithoutH, null);
        var remedy = now.Settings.Learning.Asking.IsOptional
            ? "The setting hOptional takes effect once a version that has it is pinned."
            : "To decide cases without it, set hOptional on this deployment.";
        throw IsHNull
            ? new InvalidInputException("h", $"h cannot be 'null'. {remedy}", AcceptedH)
            : ErrorCode.MissingField.At("h", $"h is required. {remedy}", AcceptedH);
    }
}

/// <param name="Level">Null for a case without h.</param>
/// <param name="Decision">1 if b is above the threshold or the decision is exploratory, else 0.</param>
/// <param name="PolicyVersion">The version of the policy that decided.</param>
/// <param name="Outcomes">How many outcomes this level had learned from.</param>
/// <param name="Exploratory">The decision is 1 although b is not above the threshold, so as to learn. Only under selective feedback.</param>
/// <param name="Probability">The chance that this case had of a decision of 1.</param>
/// <param name="Chance">The learned chance of y = 1, given both h and b. Null for a learner that has no curve.</param>
[Example(
    """
        {"deployment":"default", "id":"case-1042", "decision":1, "level":"high", "b":0.62, "threshold":0.46,
        "policyVersion":812, "outcomes":214, "exploratory":false, "probability":1, "chance":0.71, "shown":true}
        """
)]
public sealed record DecideResponse(
    string Deployment,
    string Id,
    int Decision,
    string? Level,
    double B,
    double Threshold,
    long PolicyVersion,
    long Outcomes,
    bool Exploratory,
    double Probability,
    double? Chance = null
)
{
    /// <summary>False in the withheld arm of a trial: show the person neither b nor anything else of this reply.</summary>
    public bool Shown { get; init; } = true;

    internal static DecideResponse Of(string deployment, Levels levels, Interaction decided) =>
        new(
            Deployment: deployment,
            Id: decided.Id,
            Decision: decided.Decision is true ? 1 : 0,
            Level: levels.NameOf(decided.Level),
            B: Millionths.ToDouble(decided.B),
            Threshold: Millionths.ToDouble(decided.Threshold!.Value),
            PolicyVersion: decided.PolicyVersion!.Value,
            Outcomes: decided.Outcomes!.Value,
            Exploratory: decided.Exploratory,
            Probability: Millionths.ToDouble(decided.Probability!.Value),
            Chance: Millionths.ToDouble(decided.Chance)
        )
        {
            Shown = decided.Withheld is not true,
        };
}

/// <summary>What the rule in use says of a case. Nothing is recorded, and it is never explored.</summary>
/// <param name="Probability">The chance that /decide would give 1. Below the threshold, that is the chance of exploring.</param>
/// <param name="Chance">As in the reply of /decide.</param>
public sealed record WhatIf(
    string Deployment,
    int Decision,
    string? Level,
    double B,
    double Threshold,
    long PolicyVersion,
    long Outcomes,
    double Probability,
    double? Chance = null
)
{
    /// <summary>Whether to ask the person for h. Outside the deployment's band that is drawn, by the id or without one by b.</summary>
    public bool Ask { get; init; } = true;
}

internal static class DecisionRoutes
{
    public static void MapDecisions(this IEndpointRouteBuilder app)
    {
        var decisions = app.MapGroup("").WithTags("Decisions");
        decisions
            .MapPost("/decide", (DecideRequest request, Caller caller, Decider decider) =>
                decider.DecideAsync(request, caller)
            )
            .Allow(Roles.Client)
            .Describe("decide", "Decide a case. The same id and context again returns the stored answer", 404, 409);
        decisions
            .MapPost("/what-if", (DecideRequest request, Caller caller, Decider decider) =>
                decider.WhatIfAsync(request, caller)
            )
            .Allow(Roles.Client | Roles.Reader)
            .Describe("whatIf", "What the rule in use says of a case, without recording it", 404);
    }
}
