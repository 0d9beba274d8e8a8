using System.Text.Json.Serialization;
using Cutpoint.Core;
using Cutpoint.Storage;
using Microsoft.AspNetCore.WebUtilities;

namespace Cutpoint.Http;

/// <summary>RFC 9457 problem details: the shape of every error.</summary>
/// <param name="Detail">What went wrong, for a person.</param>
/// <param name="Code">What went wrong, for a program. Stable across releases.</param>
/// <param name="Field">The field or parameter at fault, if one is.</param>
/// <param name="Accepted">What would be accepted there.</param>
[Example("""{"status":400,"code":"invalid_value","detail":"b is 85, which is not a probability. Accepted: a number from 0 to 1.","field":"b","accepted":"a number from 0 to 1","type":"about:blank","title":"Bad Request"}""")]
internal sealed record Problem(
    int Status,
    string Code,
    string Detail,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Field = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Accepted = null)
{
    public const string ContentType = "application/problem+json";

    public string Type { get; } = "about:blank";

    public string Title => ReasonPhrases.GetReasonPhrase(Status);

    /// <summary>Null for an exception that only a defect explains.</summary>
    public static Problem? Of(Exception error) => error switch
    {
        RefusedException refused => new(refused.Status, refused.Code, refused.Message, refused.Field, refused.Accepted),
        InvalidInputException invalid => new(invalid.Code == "too_large" ? 413 : 400, invalid.Code, invalid.Message, invalid.Field, invalid.Accepted),
        BadHttpRequestException bad => Of(bad.StatusCode) with { Detail = bad.Message },
        InvalidDataException damaged => new(503, "log_unreadable", damaged.Message),
        LogReplacedException replaced => new(503, "not_ready", replaced.Message),
        _ when DatabaseFailure.IsRefusal(error) =>
            new(400, "refused_by_database", "The database refuses a value of this request, and will again. Nothing was stored. The service's log has the reason."),
        _ when DatabaseFailure.In(error) is not null =>
            new(503, "database_unavailable", "The database did not confirm the request. Send it again unchanged: it will count once."),
        _ => null,
    };

    /// <summary>For the statuses that the framework gives by itself.</summary>
    public static Problem Of(int status) => status switch
    {
        404 => new(status, "unknown_route", "There is no such route. They are listed at /swagger."),
        405 => new(status, "method_not_allowed", "This route does not take that method. The Allow header lists those it takes."),
        413 => new(status, "too_large", "The request is too large."),
        415 => new(status, "unsupported_media_type", "Send the body with the header Content-Type: application/json.", "Content-Type", "application/json"),
        < 500 => new(status, "bad_request", "The request could not be read."),
        _ => new(status, "internal_error", "The service failed. Its log has the cause."),
    };
}
