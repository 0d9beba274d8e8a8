using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Erasing;

/// <summary>It names a subject or a case, and not both.</summary>
/// <param name="Subject">A CDS Hooks patient is given by their FHIR id.</param>
/// <param name="Reason">For the audit trail, which never names the person.</param>
[Example("""{"subject":"patient-17","reason":"Asked to be forgotten"}""")]
internal sealed record ErasureRequest(string? Subject = null, string? Id = null, string? Reason = null)
    : IJsonRequest<ErasureRequest>
{
    public static ErasureRequest Read(JsonFields json) => new(json.Id("subject"), json.Id("id"), json.String("reason"));
}

/// <param name="Cases">How many were made anonymous. 0 if there were none, or they had been erased already.</param>
internal sealed record ErasureResult(string Deployment, long Cases);

internal static class ErasureRoutes
{
    public static void MapErasures(this IEndpointRouteBuilder app) =>
        app.MapPost(
                "/deployments/{name}/erasures",
                (string name, ErasureRequest request, Caller caller, Eraser eraser) =>
                    eraser.EraseAsync(name, request, caller)
            )
            .WithTags("Interactions")
            .Describe("erase", "Make a subject's cases, or one case, anonymous. It cannot be undone", 404);
}
