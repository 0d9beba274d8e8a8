using System.Security.Cryptography;
using System.Text.Json;
using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;
using Microsoft.Net.Http.Headers;

namespace Cutpoint.Features.Policies;

internal static class PolicyRoutes
{
    public static void MapPolicies(this IEndpointRouteBuilder app)
    {
        var policies = app.MapGroup("").WithTags("Policies");
        policies
            .MapGet("/policy", GetAsync)
            .Allow(Roles.Client | Roles.Reader)
            .Produces<PolicyView>()
            .Produces(304)
            .Describe("getPolicy", "The thresholds, now or at a past version", 404);
        policies
            .MapGet("/deployments/{name}/counts", CountsAsync)
            .Describe("getCounts", "The cumulative counts per level, paged by b", 404);
    }

    private static async Task<IResult> GetAsync(
        string? deployment,
        long? version,
        Caller caller,
        HttpResponse response,
        DeploymentRegistry registry,
        PolicyReader policies
    )
    {
        var found = await registry.GetAsync(deployment, caller);
        var view = version is null ? await policies.CurrentAsync(found) : await policies.AtAsync(found, version.Value);

        // The tag is of the content, so it is right across replicas and after a deployment is made again.
        var json = JsonSerializer.SerializeToUtf8Bytes(view, JsonSerializerOptions.Web);
        var tag = Convert.ToHexStringLower(SHA256.HashData(json), 0, 12);
        response.Headers.CacheControl = "private, no-cache";
        return Results.Bytes(
            json,
            "application/json; charset=utf-8",
            entityTag: new EntityTagHeaderValue($"\"{tag}\"")
        );
    }

    private static async Task<CountsView> CountsAsync(
        string name,
        string? level,
        double? after,
        int? limit,
        Caller caller,
        DeploymentRegistry registry
    )
    {
        var deployment = await registry.GetAsync(name, caller);
        var levels = deployment.Current.Settings.Levels;
        var wanted = level is null ? Enumerable.Range(0, levels.Count) : [levels.OfName(level, "level")];
        var start = after is { } b ? Millionths.FromProbability(b, "after") : Millionths.BelowZero;
        var size = Paging.Limit(limit, Paging.MaxItems);
        return await deployment.ReadProjectionAsync(projection => new CountsView(
            deployment.Name,
            projection.Version,
            [
                .. wanted.Select(index =>
                    LevelCounts.Of(levels.Names[index], projection.Learner.Counts[index], start, size)
                ),
            ]
        )
        {
            WithoutH =
                level is null && projection.Learner.WithoutH.Counts[0] is { Total.Count: > 0 } tree
                    ? LevelCounts.Of(name: null, tree, start, size)
                    : null,
        });
    }
}
