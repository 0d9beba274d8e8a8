using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.Logging.Abstractions;

namespace Cutpoint.Hosts.Pages.Parts;

/// <summary>Marks pages whose address is a secret, and which these origins may show in a frame.</summary>
internal sealed record LinkPages(IReadOnlyList<string> Origins);

/// <summary>Renders Razor components to HTML, on the server only.</summary>
internal static class Page
{
    /// <summary>nginx allows 4 KB for all of a reply's headers.</summary>
    private const int MaxRedirectCharacters = 2000;

    public static IResult Of<TPage, TModel>(TModel model, int status = 200)
        where TPage : PageOf<TModel> => new Result(services => RenderAsync<TPage, TModel>(services, model), status);

    /// <summary>After a form that worked, so that reloading does not send it again.</summary>
    /// <param name="notices">What the form did, for that page to say.</param>
    public static IResult SeeOther(string path, params string[] notices) =>
        new Redirect(request =>
        {
            if (notices is not [])
                Notices.Leave(request.HttpContext, notices);
            return request.PathBase.ToUriComponent() + path;
        });

    /// <summary>The same, to the form's own address. A long one is left out, since a proxy may refuse it in a header.</summary>
    public static IResult SeeAgain(string query = "") =>
        new Redirect(request =>
        {
            var path = (request.PathBase + request.Path).ToUriComponent();
            return path.Length > MaxRedirectCharacters ? $"?{query}" : $"{path}?{query}".TrimEnd('?');
        });

    public static async Task<string> RenderAsync<TPage, TModel>(IServiceProvider services, TModel model)
        where TPage : PageOf<TModel>
    {
        await using var renderer = new HtmlRenderer(services, NullLoggerFactory.Instance);
        var parameters = ParameterView.FromDictionary(
            new Dictionary<string, object?> { [nameof(PageOf<>.Model)] = model }
        );
        return await renderer.Dispatcher.InvokeAsync(async () =>
            (await renderer.RenderComponentAsync<TPage>(parameters)).ToHtmlString()
        );
    }

    private sealed class Result(Func<IServiceProvider, Task<string>> render, int status) : IResult
    {
        public async Task ExecuteAsync(HttpContext httpContext)
        {
            httpContext.RequestServices.GetRequiredService<PageContext>().Context = httpContext;
            var html = await render(httpContext.RequestServices);
            var headers = httpContext.Response.Headers;
            var framing = httpContext.GetEndpoint()?.Metadata.GetMetadata<LinkPages>();
            headers.ContentSecurityPolicy =
                "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
                + $"form-action 'self'; base-uri 'none'; frame-ancestors {(framing is { Origins: [_, ..] } ? string.Join(' ', framing.Origins) : "'none'")}";
            headers.XContentTypeOptions = "nosniff";
            headers.CacheControl = "no-cache, no-store";
            headers["Referrer-Policy"] = framing is null ? "same-origin" : "no-referrer";
            await Results.Content(html, "text/html; charset=utf-8", statusCode: status).ExecuteAsync(httpContext);
        }
    }

    private sealed class Redirect(Func<HttpRequest, string> location) : IResult
    {
        public Task ExecuteAsync(HttpContext httpContext)
        {
            httpContext.Response.StatusCode = 303;
            httpContext.Response.Headers.Location = location(httpContext.Request);
            return Task.CompletedTask;
        }
    }
}
