using Cutpoint.Access;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Http;
using Cutpoint.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Cutpoint.Deployments;

internal sealed record UtilityTable(decimal TruePositive, decimal FalsePositive, decimal FalseNegative, decimal TrueNegative)
{
    public static UtilityTable Of(Utility utility) => new(utility.TruePositive, utility.FalsePositive, utility.FalseNegative, utility.TrueNegative);
}

/// <summary>One decision task with one model.</summary>
/// <param name="Edges">Empty if a numeric h names its level.</param>
/// <param name="BreakEven">Deciding 1 pays when the chance of y = 1 is above this.</param>
/// <param name="Outcomes">How many outcomes it has learned from.</param>
internal sealed record DeploymentView(
    string Name, string Description, IReadOnlyList<string> Levels, IReadOnlyList<double> Edges, UtilityTable Utility, double BreakEven,
    string Learner, int LearnerRevision, string Feedback, double ExplorationRate, long PolicyVersion, long? PinnedVersion, long Outcomes, DateTime CreatedAt)
{
    public static DeploymentView Of(Deployment deployment)
    {
        var now = deployment.Current;
        var (levels, learning) = (now.Settings.Levels, now.Settings.Learning);
        return new DeploymentView(
            deployment.Name, now.Settings.Description, levels.Names, [.. levels.Edges.Select(Millionths.ToDouble)], UtilityTable.Of(learning.Utility), Millionths.ToDouble(learning.Utility.BreakEven),
            learning.Kind.Name, learning.Kind.Revision, LearnerSettings.NameOf(learning.Feedback), Millionths.ToDouble(learning.ExplorationRate),
            now.Version, now.PinnedVersion, now.Policy.Levels.Sum(level => level.Outcomes.Count), Timestamp.ToUtc(deployment.CreatedAt));
    }
}

/// <param name="NextCursor">Pass it as `cursor` for the next page; null on the last.</param>
internal sealed record DeploymentPage(IReadOnlyList<DeploymentView> Items, string? NextCursor);

internal static class DeploymentRoutes
{
    public static void MapDeployments(this IEndpointRouteBuilder app)
    {
        var deployments = app.MapGroup("/deployments").WithTags("Deployments");
        deployments.MapGet("", ListAsync).Describe("listDeployments", "List the deployments, by name", 400, 503);
        deployments.MapGet("/{name}", GetAsync).Describe("getDeployment", "A deployment's settings", 400, 404, 503);
        deployments.MapPut("/{name}", PutAsync).Accepts<SettingsRequest>("application/json").Describe("putDeployment", "Create a deployment, or change its settings", 400, 409, 413, 415, 503);
        deployments.MapDelete("/{name}", DeleteAsync).Describe("deleteDeployment", "Delete a deployment; force=true if it has interactions", 400, 404, 409, 503);
    }

    private static async Task<DeploymentPage> ListAsync(string? cursor, int? limit, Caller caller, DeploymentRegistry registry)
    {
        await registry.RefreshAllAsync();
        var size = Paging.Limit(limit, Paging.MaxItems);
        var found = registry.All.Where(deployment => caller.MayUse(deployment.Name) && string.CompareOrdinal(deployment.Name, cursor) > 0).Take(size + 1).ToList();
        return new DeploymentPage([.. found.Take(size).Select(DeploymentView.Of)], found.Count > size ? found[size - 1].Name : null);
    }

    private static async Task<DeploymentView> GetAsync(string name, Caller caller, DeploymentRegistry registry) => DeploymentView.Of(await registry.GetAsync(name, caller));

    private static async Task<Results<Ok<DeploymentView>, Created<DeploymentView>>> PutAsync(string name, SettingsRequest request, Caller caller, DeploymentAdmin admin)
    {
        var (deployment, created) = await admin.PutAsync(name, request, caller);
        var view = DeploymentView.Of(deployment);
        return created ? TypedResults.Created($"/deployments/{deployment.Name}", view) : TypedResults.Ok(view);
    }

    private static async Task<NoContent> DeleteAsync(string name, bool? force, Caller caller, DeploymentAdmin admin)
    {
        await admin.DeleteAsync(name, force ?? false, caller);
        return TypedResults.NoContent();
    }
}
