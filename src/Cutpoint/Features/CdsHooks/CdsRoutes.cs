using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Cutpoint.Features.CdsHooks;

internal static class CdsRoutes
{
    public static void MapCdsHooks(this IEndpointRouteBuilder app)
    {
        var services = app.MapGroup("/cds-services")
            .WithTags("CDS Hooks")
            .Allow(Roles.Client)
            .WithMetadata(new AcceptsCdsClients());
        services
            .MapGet("", (Caller caller, CdsService service) => service.Discover(caller))
            .Describe("discoverCdsServices", "The deployments that are offered by CDS Hooks 2.0");
        services
            .MapPost("/{name}", (string name, HookCall call, Caller caller, HttpContext context, CdsService service) =>
                service.CallAsync(name, call, caller, context.Request)
            )
            .Accepts<HookCall>("application/json")
            .Describe(
                "callCdsService",
                "A card with a link for the patient's newest score, or with the recommendation once someone has answered",
                404,
                409,
                412
            );

        var missed = app.MapGroup("/deployments/{name}/missed-cards").WithTags("CDS Hooks");
        missed
            .MapGet("", async (string name, Caller caller, DeploymentRegistry registry, MissedCards cards) =>
                await cards.ListAsync(await registry.GetAsync(name, caller))
            )
            .Describe("listMissedCards", "Why calls got no card, under the present settings", 404);
        missed
            .MapDelete("", ClearAsync)
            .Describe("clearMissedCards", "Start those counts again, and end any doubt about the scale", 404);
    }

    private static async Task<NoContent> ClearAsync(
        string name,
        Caller caller,
        DeploymentRegistry registry,
        MissedCards cards
    )
    {
        await cards.ClearAsync(await registry.GetAsync(name, caller));
        return TypedResults.NoContent();
    }
}
