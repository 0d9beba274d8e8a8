using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Audit;

internal static class AuditRoutes
{
    public static void MapAudit(this IEndpointRouteBuilder app) =>
        app.MapGet("/audit", (long? before, int? limit, Caller caller, AuditTrail trail) =>
                trail.PageAsync(before, limit, caller)
            )
            .WithTags("Deployments")
            .Allow(Roles.Admin)
            .Describe("getAudit", "Who deleted a deployment, or made or revoked a key, newest first");
}
