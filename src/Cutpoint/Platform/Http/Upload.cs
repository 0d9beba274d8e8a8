using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace Cutpoint.Platform.Http;

/// <summary>Receives a file sent as the body or as a form upload.</summary>
internal static class Upload
{
    private const int FormOverheadBytes = 1 << 20;

    // Bounds the disk and memory that files take together.
    private static readonly SemaphoreSlim Slots = new(4);

    public static void AllowLargeBody(HttpContext context)
    {
        if (context.Request.ContentLength > FileLimits.MaxBytes + FormOverheadBytes)
        {
            throw FileLimits.Exceeded(
                "The file is larger than 1 GiB. Split it, or leave out the columns that are not needed."
            );
        }
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
            FileLimits.MaxBytes + FormOverheadBytes;
    }

    public static async Task<T> UseAsync<T>(HttpContext context, Func<SourceFile, Task<T>> use)
    {
        AllowLargeBody(context);
        using var lease = await Slots.TakeAsync(context.RequestAborted);
        var (sent, name) = context.Request.GetTypedHeaders().ContentType is { Boundary.Length: > 0 } form
            ? await OnlyFileAsync(form.Boundary.ToString(), context.Request.Body, context.RequestAborted)
            : (await FileLimits.SpoolAsync(context.Request.Body, context.RequestAborted), null);
        await using var file = await SourceFile.OpenAsync(sent, name, context.RequestAborted);
        return await use(file);
    }

    private static async Task<(Stream File, string? Name)> OnlyFileAsync(
        string boundary,
        Stream body,
        CancellationToken cancellation
    )
    {
        Stream? file = null;
        try
        {
            var form = new MultipartReader(HeaderUtilities.RemoveQuotes(boundary).ToString(), body);
            var section = await form.ReadNextSectionAsync(cancellation);
            if (section is not null)
                file = await FileLimits.SpoolAsync(section.Body, cancellation);
            if (file is not null && await form.ReadNextSectionAsync(cancellation) is null)
                return (file, section!.AsFileSection()?.FileName);
        }
        catch (Exception error)
            when (error is InvalidDataException or ArgumentException or (IOException and not BadHttpRequestException)
                && !Failure.IsDiskFull(error)
            )
        {
            // A malformed form gets the same answer as one with too many parts.
        }

        file?.Dispose();
        throw ErrorCode.InvalidFile.At(
            "body",
            "The form must hold exactly one file, and this one holds none, several, or one that was cut off.",
            "one file, with any options in the query"
        );
    }
}
