using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Cutpoint.Features.Administration;

internal static class DeploymentRoutes
{
    public static void MapDeployments(this IEndpointRouteBuilder app)
    {
        var deployments = app.MapGroup("/deployments").WithTags("Deployments");
        deployments.MapGet("", ListAsync).Describe("listDeployments", "List the deployments, by name");
        deployments.MapGet("/{name}", GetAsync).Describe("getDeployment", "A deployment's settings", 404);
        deployments
            .MapPut("/{name}", PutAsync)
            .Describe("putDeployment", "Create a deployment, or change its settings", 409);
        deployments
            .MapDelete("/{name}", DeleteAsync)
            .Describe("deleteDeployment", "Delete a deployment; force=true if it has interactions", 404, 409);
    }

    private static async Task<DeploymentPage> ListAsync(
        string? cursor,
        int? limit,
        Caller caller,
        DeploymentRegistry registry
    )
    {
        var (found, next) = await registry.PageAsync(cursor, Paging.Limit(limit, Paging.MaxItems), caller);
        return new DeploymentPage(found.ConvertAll(DeploymentView.Of), next);
    }

    private static async Task<DeploymentView> GetAsync(string name, Caller caller, DeploymentRegistry registry) =>
        DeploymentView.Of(await registry.GetAsync(name, caller));

    private static async Task<Results<Ok<DeploymentView>, Created<DeploymentView>>> PutAsync(
        string name,
        SettingsRequest request,
        HttpContext context,
        Caller caller,
        DeploymentAdmin admin,
        DeploymentRegistry registry
    )
    {
        if (!await admin.TryCreateAsync(name, request, caller))
            return TypedResults.Ok(DeploymentView.Of(await admin.ChangeAsync(name, request, caller)));
        var created = await GetAsync(name, caller, registry);
        return TypedResults.Created($"{context.Request.PathBase}/deployments/{created.Name}", created);
    }

    private static async Task<NoContent> DeleteAsync(string name, bool? force, Caller caller, DeploymentAdmin admin)
    {
        await admin.DeleteAsync(name, force ?? false, caller);
        return TypedResults.NoContent();
    }
}
