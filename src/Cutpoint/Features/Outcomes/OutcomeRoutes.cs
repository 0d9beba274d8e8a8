using Cutpoint.Core;
using Cutpoint.Features.Interactions;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Dates;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Outcomes;

[Example("""{"deployment":"default","id":"case-1042","y":1,"action":1}""")]
internal sealed record FeedbackRequest : IJsonRequest<FeedbackRequest>
{
    /// <summary>`default` if left out.</summary>
    public string? Deployment { get; init; }

    /// <summary>The id that /decide answered with.</summary>
    public required string Id { get; init; }

    /// <summary>The outcome, 0 or 1; false and true are accepted too.</summary>
    public required int Y { get; init; }

    /// <summary>What the person finally did, 0 or 1.</summary>
    public int? Action { get; init; }

    /// <summary>What deciding 1 really brought, over deciding 0; negative for a loss. It scores the case and teaches nothing.</summary>
    public decimal? Value { get; init; }

    /// <summary>Replace another outcome or value. Both stay on record.</summary>
    public bool? Correct { get; init; }

    /// <summary>When the outcome became known, in ISO 8601; UTC unless it has an offset. Now if left out.</summary>
    public string? At { get; init; }

    public static FeedbackRequest Read(JsonFields json) =>
        new()
        {
            Deployment = json.String("deployment"),
            Id = json.Id("id") ?? throw json.Missing("id", "the id that /decide answered with"),
            Y = Bit.Of(json.Bit("y")) ?? throw json.Missing("y", "0, 1, false or true"),
            Action = Bit.Of(json.Bit("action")),
            Value = json.Decimal("value", Amount.AcceptedValue),
            Correct = json.Bit("correct"),
            At = json.String("at"),
        };

    public OutcomeChange ToChange(Caller caller) =>
        new(
            Id,
            Y: Y == 1,
            Action: Action is null ? null : Action == 1,
            Correct: Correct ?? false,
            caller,
            At: At is null ? null : DateText.ParseIso(At, "at")
        )
        {
            Value = Amount.Of(Value, "value"),
        };
}

/// <param name="At">When the case was last seen without an outcome, in ISO 8601; UTC unless it has an offset.</param>
[Example("""{"at":"2026-01-31"}""")]
internal sealed record LossRequest(string At) : IJsonRequest<LossRequest>
{
    public static LossRequest Read(JsonFields json) =>
        new(json.String("at") ?? throw json.Missing("at", "the date of the last contact, such as 2026-01-31"));

    public OutcomeChange ToChange(string id, Caller caller) =>
        OutcomeChange.Loss(id, DateText.ParseIso(At, "at"), correct: true, caller);
}

/// <param name="Y">Null after a withdrawal or a loss.</param>
/// <param name="PolicyVersion">The version that recorded this outcome; for an imported one, the current version.</param>
/// <param name="Duplicate">The outcome was this already, and counts once.</param>
[Example("""{"deployment":"default","id":"case-1042","y":1,"policyVersion":813,"duplicate":false}""")]
internal sealed record FeedbackResponse(string Deployment, string Id, int? Y, long PolicyVersion, bool Duplicate);

internal static class OutcomeRoutes
{
    public static void MapOutcomes(this IEndpointRouteBuilder app)
    {
        app.MapPost("/feedback", FeedbackAsync)
            .WithTags("Decisions")
            .Allow(Roles.Client)
            .Describe("feedback", "Report or correct a case's outcome. The same outcome again counts once", 404, 409);
        app.MapPut("/deployments/{name}/interactions/{id}/action", ActAsync)
            .WithTags("Interactions")
            .Allow(Roles.Client)
            .Describe("recordAction", "Record what the person did, and why, without an outcome", 404);
        app.MapPut("/deployments/{name}/interactions/{id}/lost", LoseAsync)
            .WithTags("Interactions")
            .Allow(Roles.Client)
            .Describe(
                "recordLoss",
                "Record that a case was lost to follow-up. A later outcome replaces that",
                404,
                409
            );

        app.MapDelete("/deployments/{name}/interactions/{id}/outcome", WithdrawAsync)
            .WithTags("Interactions")
            .Describe(
                "withdrawOutcome",
                "Withdraw an outcome or a loss: the case is pending again, and the record stays",
                404
            );
    }

    private static Task<FeedbackResponse> FeedbackAsync(
        FeedbackRequest request,
        Caller caller,
        OutcomeRecorder recorder
    ) => recorder.RecordAsync(request.Deployment, request.ToChange(caller));

    private static Task<ActionResponse> ActAsync(
        string name,
        string id,
        ActionRequest request,
        HttpContext context,
        Caller caller,
        ActionRecorder recorder
    ) => recorder.RecordAsync(name, InteractionId.FromPath(id, context), request, caller);

    private static Task<FeedbackResponse> LoseAsync(
        string name,
        string id,
        LossRequest request,
        HttpContext context,
        Caller caller,
        OutcomeRecorder recorder
    ) => recorder.RecordAsync(name, request.ToChange(InteractionId.FromPath(id, context), caller));

    private static Task<FeedbackResponse> WithdrawAsync(
        string name,
        string id,
        HttpContext context,
        Caller caller,
        OutcomeRecorder recorder
    ) => recorder.RecordAsync(name, OutcomeChange.Withdrawal(InteractionId.FromPath(id, context), caller));
}
