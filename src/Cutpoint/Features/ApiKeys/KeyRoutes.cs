using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Cutpoint.Features.ApiKeys;

/// <param name="Role">client, reader or admin.</param>
/// <param name="Deployment">The only one that it may use.</param>
/// <param name="Label">Whose it is.</param>
[Example("""{"role":"client","deployment":"sepsis","label":"ward front end"}""")]
internal sealed record KeyRequest(string Role, string? Deployment = null, string? Label = null)
    : IJsonRequest<KeyRequest>
{
    public static KeyRequest Read(JsonFields json) =>
        new(
            json.String("role") ?? throw json.Missing("role", "client, reader or admin"),
            json.String("deployment"),
            json.String("label")
        );
}

internal sealed record KeyList(IReadOnlyList<KeyView> Items);

internal static class KeyRoutes
{
    public static void MapKeys(this IEndpointRouteBuilder app)
    {
        var keys = app.MapGroup("/keys").WithTags("Keys").Allow(Roles.Admin);
        keys.MapGet("", async (Caller caller, KeyAdmin admin) => new KeyList(await admin.ListAsync(caller)))
            .Describe("listKeys", "The keys, without their secrets");
        keys.MapPost("", CreateAsync).Describe("createKey", "Make a key, and show it this once");
        keys.MapDelete("/{id}", RevokeAsync).Describe("revokeKey", "Revoke a key on every replica", 404);
    }

    private static async Task<Created<NewKey>> CreateAsync(
        KeyRequest request,
        HttpResponse response,
        Caller caller,
        KeyAdmin admin
    )
    {
        response.Headers.CacheControl = "no-store";
        return TypedResults.Created(
            (string?)null,
            await admin.CreateAsync(request.Role, request.Deployment, request.Label, caller)
        );
    }

    private static async Task<NoContent> RevokeAsync(string id, Caller caller, KeyAdmin admin)
    {
        await admin.RevokeAsync(id, caller);
        return TypedResults.NoContent();
    }
}
