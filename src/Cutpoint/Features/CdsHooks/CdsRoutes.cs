using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;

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
    }
}
