using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Policies;

/// <param name="Version">The approved policyVersion.</param>
/// <param name="Reason">Goes on record.</param>
[Example("""{"version":812,"reason":"Approved at the quarterly review"}""")]
internal sealed record PinRequest(long Version, string? Reason = null) : IJsonRequest<PinRequest>
{
    public static PinRequest Read(JsonFields json) =>
        new(json.WholeNumber("version") ?? throw json.Missing("version", "a policyVersion"), json.String("reason"));
}

/// <param name="Version">The policyVersion to pin.</param>
/// <param name="EndApproval">True in place of a version, to stop requiring approval.</param>
[Example("""{"version":812,"reason":"A year of outcomes supports it"}""")]
internal sealed record ProposalRequest(string Reason, long? Version = null, bool? EndApproval = null)
    : IJsonRequest<ProposalRequest>
{
    public static ProposalRequest Read(JsonFields json)
    {
        var request = new ProposalRequest(
            json.String("reason") ?? throw json.Missing("reason", "a sentence for the approver"),
            json.WholeNumber("version"),
            json.Bit("endApproval")
        );
        return request is { Version: null, EndApproval: true } or { Version: not null, EndApproval: not true }
            ? request
            : throw new InvalidInputException(
                "version",
                "A proposal is either to pin a version or to stop requiring approval.",
                "either a version or endApproval: true"
            );
    }
}

/// <param name="Proposal">Its id, from /policy.</param>
/// <param name="Reason">Goes on record beside the proposer's.</param>
[Example("""{"proposal":813}""")]
internal sealed record ApprovalRequest(long Proposal, string? Reason = null) : IJsonRequest<ApprovalRequest>
{
    public static ApprovalRequest Read(JsonFields json) =>
        new(
            json.WholeNumber("proposal") ?? throw json.Missing("proposal", "the id of the proposal in /policy"),
            json.String("reason")
        );
}

internal static class PinRoutes
{
    public static void MapPins(this IEndpointRouteBuilder app)
    {
        var deployment = app.MapGroup("/deployments/{name}").WithTags("Policies");
        deployment
            .MapGet("/pin/preview", PreviewAsync)
            .Describe(
                "previewPin",
                "The rule in use beside a version, the newest by default, and what it would decide otherwise",
                404
            );
        deployment
            .MapPut("/pin", (string name, PinRequest request, Caller caller, Pinning pinning) =>
                pinning.PinAsync(name, request.Version, request.Reason, caller)
            )
            .Describe("pin", "Decide with an approved version while learning goes on", 404, 409);
        deployment
            .MapDelete("/pin", (string name, string? reason, Caller caller, Pinning pinning) =>
                pinning.PinAsync(name, version: null, reason, caller)
            )
            .Describe("unpin", "Decide with the newest version again", 404, 409);
        deployment
            .MapPut("/proposal", (string name, ProposalRequest request, Caller caller, Pinning pinning) =>
                pinning.ProposeAsync(name, request.Version, request.Reason, caller)
            )
            .Describe("propose", "Ask a second person to approve a change of the pin", 404);
        deployment
            .MapPost("/proposal/approval", (string name, ApprovalRequest request, Caller caller, Pinning pinning) =>
                pinning.ApproveAsync(name, request.Proposal, request.Reason, caller)
            )
            .Describe("approveProposal", "Approve another person's proposal, which takes effect at once", 404, 409);
        deployment
            .MapDelete("/proposal", (string name, string? reason, Caller caller, Pinning pinning) =>
                pinning.RejectAsync(name, reason, caller)
            )
            .Describe("rejectProposal", "Reject or withdraw the proposal that waits", 404);
    }

    private static async Task<PinPreview> PreviewAsync(
        string name,
        long? version,
        Caller caller,
        DeploymentRegistry registry,
        PinPreviewer previewer,
        CancellationToken cancellation
    ) => await previewer.PreviewAsync(await registry.GetNewestAsync(name, caller), version, cancellation);
}
