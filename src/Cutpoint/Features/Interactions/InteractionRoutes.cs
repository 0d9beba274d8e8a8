using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Interactions;

internal static class InteractionRoutes
{
    public static void MapInteractions(this IEndpointRouteBuilder app)
    {
        var interactions = app.MapGroup("/deployments/{name}/interactions").WithTags("Interactions");
        interactions
            .MapGet("", ListAsync)
            .Produces<InteractionPage>()
            .AlsoProduces("text/csv")
            .Describe(
                "listInteractions",
                "The record, oldest first. With format=csv or Accept: text/csv, all of it as CSV",
                404
            );
        interactions
            .MapGet("/{id}", GetAsync)
            .Describe("getInteraction", "One interaction, with the history of its outcome", 404);
    }

    private static async Task<IResult> ListAsync(
        string name,
        [AsParameters] InteractionQuery query,
        string? format,
        HttpRequest request,
        Caller caller,
        DeploymentRegistry registry,
        InteractionReader reader
    )
    {
        var deployment = await registry.GetAsync(name, caller);
        var accepted = request.GetTypedHeaders().Accept.Any(type => type.MediaType == "text/csv") ? "csv" : "json";
        return (format?.ToLowerInvariant() ?? accepted) switch
        {
            "csv" => reader.Export(deployment, query, request.HttpContext.RequestAborted),
            "json" => Results.Ok(await reader.PageAsync(deployment, query, request.HttpContext.RequestAborted)),
            var other => throw new InvalidInputException(
                "format",
                $"format cannot be {UserText.Quote(other)}.",
                "json or csv"
            ),
        };
    }

    private static async Task<InteractionView> GetAsync(
        string name,
        string id,
        HttpContext context,
        Caller caller,
        DeploymentRegistry registry,
        InteractionReader reader
    ) => await reader.GetAsync(await registry.GetAsync(name, caller), InteractionId.FromPath(id, context));
}
