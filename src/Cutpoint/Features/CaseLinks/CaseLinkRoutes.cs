using Cutpoint.Features.Decisions;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.CaseLinks;

/// <summary>The fields of /decide, without h. Every link for one id leads to the same case, and b cannot be read from it.</summary>
[Example("""{"deployment":"default","id":"case-1042","b":0.62}""")]
internal sealed record CaseLinkRequest : CaseRequest, IJsonRequest<CaseLinkRequest>
{
    public static CaseLinkRequest Read(JsonFields json) => (CaseLinkRequest)new CaseLinkRequest { B = 0 }.With(json);
}

/// <param name="Url">Whoever has it can answer this one case, so treat it like a password.</param>
/// <param name="Id">The case's, for its feedback.</param>
/// <param name="Ask">Whether the link asks the person for h. If not, it goes straight to the advice.</param>
[Example(
    """{"url":"https://cutpoint.example.org/case/default/q8Zt…","expiresAt":"2026-02-01T08:00:00Z","id":"case-1042","ask":true}"""
)]
internal sealed record CaseLink(string Url, DateTime ExpiresAt, string Id, bool Ask);

internal static class CaseLinkRoutes
{
    public static void MapCaseLinks(this IEndpointRouteBuilder app) =>
        app.MapPost("/case-links", (CaseLinkRequest request, Caller caller, HttpContext context, CaseLinker linker) =>
                linker.CreateAsync(request, caller, context.Request)
            )
            .WithTags("Decisions")
            .Allow(Roles.Client)
            .Describe(
                "createCaseLink",
                "Make a link that asks a person for h, and only then shows b and the recommendation",
                404,
                409
            );
}
