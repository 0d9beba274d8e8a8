using Cutpoint.Deployments;
using Cutpoint.Http;
using Cutpoint.Storage;

namespace Cutpoint.Hosting;

internal sealed record Health(string Status);

internal static class HealthRoutes
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    public static void MapHealth(this IEndpointRouteBuilder app)
    {
        var health = app.MapGroup("/health").WithTags("Health").AllowAnonymous();
        health.MapGet("/live", () => new Health("live")).Describe("live", "200 while the process runs");
        health.MapGet("/ready", ReadyAsync).Describe("ready", "200 when the counts are rebuilt and the database answers", 503);
    }

    private static async Task<Health> ReadyAsync(LogFollower follower, Database database)
    {
        await database.PingAsync().WaitAsync(Patience);
        return follower.Rebuilt ? new Health("ready") : throw new RefusedException(503, "not_ready", "The counts are not rebuilt from the database yet.");
    }
}
