using Cutpoint.Core;
using Cutpoint.Platform.Errors;
using Microsoft.AspNetCore.Http.Features;

namespace Cutpoint.Features.Interactions;

internal static class InteractionId
{
    public const int MaxCharacters = 128;
    private const int SegmentsBeforeId = 4;

    public static string Check(string id, string field = "id") => UserText.Check(id, MaxCharacters, field);

    /// <summary>
    /// The id in /deployments/{name}/interactions/{id}. The server decodes all but %2F, so "a/b" and "a%2Fb" arrive
    /// alike.
    /// </summary>
    public static string FromPath(string routeValue, HttpContext context)
    {
        if (!routeValue.Contains('%'))
            return Check(routeValue);

        // Counted from the end, since a proxy's path may stand in front.
        var sent = context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0].Split('/');
        var fromEnd = context.Request.Path.Value!.Split('/').Length - SegmentsBeforeId;
        return Check(Uri.UnescapeDataString(sent[^fromEnd]));
    }

    public static RefusedException Unknown(string id) =>
        new(
            ErrorCode.UnknownId,
            $"There is no interaction {UserText.Quote(id)} in this deployment. Check the id and the deployment's name.",
            "id",
            "an id that /decide answered with, in the same deployment"
        );
}
