using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Cutpoint.Hosts.Pages.Parts;

internal static class PostedForm
{
    /// <summary>Reads a request's form within its route's limit.</summary>
    public static async Task<Fields> ReadAsync(HttpContext context)
    {
        if (context.GetEndpoint()!.Metadata.GetMetadata<TakesUpload>() is not null)
        {
            Upload.AllowLargeBody(context);
        }
        else
        {
            context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
                JsonBody.MaxBytes;
        }

        try
        {
            return Fields.Of(await context.Request.ReadFormAsync(context.RequestAborted));
        }
        catch (Exception error)
            when (error
                    is InvalidOperationException
                        or InvalidDataException
                        or (IOException and not BadHttpRequestException)
                && !Failure.IsDiskFull(error)
            )
        {
            throw Invalid();
        }
    }

    public static RefusedException Invalid() =>
        new(
            ErrorCode.InvalidForm,
            "The form has expired, or did not come from this console. Go back, reload the page and send it again."
        );
}
