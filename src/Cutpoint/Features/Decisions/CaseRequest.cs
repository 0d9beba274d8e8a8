using Cutpoint.Core;
using Cutpoint.Core.Judging;
using Cutpoint.Deployments;
using Cutpoint.Features.Interactions;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Decisions;

/// <summary>What a front end knows of a case before it has asked the person, for a decision and for a link alike.</summary>
internal abstract record CaseRequest
{
    private const string AcceptedB = "a number from 0 to 1";

    /// <summary>`default` if left out.</summary>
    public string? Deployment { get; init; }

    /// <summary>
    /// Unique in the deployment; generated if left out. Send one, and a retry is safe. A whole number is taken as its
    /// digits.
    /// </summary>
    public string? Id { get; init; }

    /// <summary>The model's confidence that y = 1, from 0 to 1. Rounded to six decimals.</summary>
    public required double B { get; init; }

    /// <summary>The case is decided at its own break-even. Without them, the deployment's utility holds.</summary>
    public CaseStakes? Stakes { get; init; }

    /// <summary>Such as {"site": "north"}, for reports. They never affect a decision.</summary>
    public IReadOnlyDictionary<string, string>? Groups { get; init; }

    /// <summary>
    /// The patient or borrower, where one can have several cases. Reports allow for that, and a trial keeps them in one arm.
    /// </summary>
    public string? Subject { get; init; }

    public (string Id, int B, Stakes Stakes, GroupValue[] Groups) Checked() =>
        (
            Id is null ? Guid.CreateVersion7().ToString() : InteractionId.Check(Id),
            Millionths.FromProbability(B, "b"),
            Stakes?.Checked() ?? default,
            Groups is null ? [] : CaseGroups.Of(Groups)
        );

    protected CaseRequest With(JsonFields json) =>
        this with
        {
            Deployment = json.String("deployment"),
            Id = json.Id("id"),
            B = json.Number("b", AcceptedB) ?? throw json.Missing("b", AcceptedB),
            Stakes = json.Object("stakes", CaseStakes.Read),
            Groups = json.Texts("groups") is { } groups
                ? CaseGroups.Of(groups).ToDictionary(each => each.Group, each => each.Value)
                : null,
            Subject = json.Id("subject") is { } subject ? InteractionId.Check(subject, "subject") : null,
        };
}
