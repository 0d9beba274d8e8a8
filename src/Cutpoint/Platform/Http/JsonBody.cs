using System.Buffers;
using System.Text.Json;
using System.Text.Unicode;
using Cutpoint.Core;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Http;

/// <summary>
/// Reads a request's JSON within the limits. The framework's binding guesses; <see cref="JsonFields"/> does not.
/// </summary>
internal static class JsonBody
{
    public const int MaxBytes = 64 * 1024;
    private const int MaxDepth = 8;

    public static ValueTask<T> ReadAsync<T>(HttpContext context, Func<JsonFields, T> read) =>
        ReadAsync(context, MaxBytes, MaxDepth, root => read(JsonFields.Of<T>(root)));

    /// <summary>For a body whose shape and limits are not ours to set.</summary>
    public static async ValueTask<T> ReadAsync<T>(
        HttpContext context,
        int maxBytes,
        int maxDepth,
        Func<JsonElement, T> read
    )
    {
        if (!context.Request.HasJsonContentType())
        {
            throw new RefusedException(
                ErrorCode.UnsupportedMediaType,
                Problem.Of(415).Detail,
                "Content-Type",
                "application/json"
            );
        }

        if (context.Request.ContentLength > maxBytes)
            throw TooLarge(maxBytes);

        var body = context.Request.BodyReader;
        var result = await body.ReadAtLeastAsync(maxBytes + 1);
        try
        {
            if (result.Buffer.Length > maxBytes)
                throw TooLarge(maxBytes);
            using var document = Parse(result.Buffer.ToArray(), maxDepth);
            return read(document.RootElement);
        }
        finally
        {
            body.AdvanceTo(result.Buffer.End);
        }
    }

    private static JsonDocument Parse(ReadOnlyMemory<byte> bytes, int maxDepth)
    {
        try
        {
            if (!Utf8.IsValid(bytes.Span))
                throw new JsonException("It is not UTF-8.");
            var withoutMark = bytes.Span.StartsWith("\uFEFF"u8) ? bytes[3..] : bytes;
            return JsonDocument.Parse(withoutMark, new JsonDocumentOptions { MaxDepth = maxDepth });
        }
        catch (JsonException error)
        {
            throw ErrorCode.InvalidJson.At(
                "body",
                $"The body is not valid JSON. {error.Message}",
                $"one JSON object in UTF-8, nested at most {maxDepth} levels deep"
            );
        }
    }

    private static InvalidInputException TooLarge(int maxBytes) =>
        ErrorCode.TooLarge.At("body", "The body is too large.", $"a body of at most {maxBytes} bytes");
}
