using Cutpoint.Core;
using Microsoft.Net.Http.Headers;

namespace Cutpoint.Platform.Http;

/// <summary>A page that needs no other file, and may load none.</summary>
/// <param name="fileName">Makes it a download.</param>
internal sealed class PrintedPage(string html, string? fileName = null) : IResult
{
    public const string Policy = "default-src 'none'; style-src 'unsafe-inline'";

    public static bool IsWanted(string? format) =>
        format?.ToLowerInvariant() switch
        {
            null or "json" => false,
            "html" => true,
            _ => throw new InvalidInputException(
                "format",
                $"format cannot be {UserText.Quote(format)}.",
                "json or html"
            ),
        };

    public Task ExecuteAsync(HttpContext httpContext)
    {
        var headers = httpContext.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        if (fileName is not null)
        {
            var attachment = new ContentDispositionHeaderValue("attachment");
            attachment.SetHttpFileName(fileName);
            headers.ContentDisposition = attachment.ToString();
        }

        return Results.Content(html, "text/html; charset=utf-8").ExecuteAsync(httpContext);
    }
}
