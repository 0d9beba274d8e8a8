using Cutpoint.Platform.Access;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.Logging.Abstractions;

namespace Cutpoint.Hosts.Pages.Parts;

/// <summary>Renders Razor components to HTML, on the server only.</summary>
internal static class Page
{
    /// <param name="parameters">An object whose properties are the component's parameters.</param>
    public static IResult Of<TComponent>(object parameters, int status = 200)
        where TComponent : IComponent => new Result<TComponent>(parameters, status);

    /// <summary>After a form that worked, so that reloading does not send it again.</summary>
    public static IResult SeeOther(string path) => new Redirect(path);

    public static async Task<string> RenderAsync<TComponent>(IServiceProvider services, object parameters)
        where TComponent : IComponent
    {
        await using var renderer = new HtmlRenderer(services, NullLoggerFactory.Instance);
        var values = ParameterView.FromDictionary(new RouteValueDictionary(parameters));
        return await renderer.Dispatcher.InvokeAsync(async () => (await renderer.RenderComponentAsync<TComponent>(values)).ToHtmlString());
    }

    private sealed class Result<TComponent>(object parameters, int status) : IResult
        where TComponent : IComponent
    {
        public async Task ExecuteAsync(HttpContext httpContext)
        {
            httpContext.RequestServices.GetRequiredService<Visit>().Context = httpContext;
            var html = await RenderAsync<TComponent>(httpContext.RequestServices, parameters);
            var headers = httpContext.Response.Headers;
            headers.ContentSecurityPolicy = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
            (headers.XContentTypeOptions, headers.CacheControl, headers["Referrer-Policy"]) = ("nosniff", "no-cache, no-store", "same-origin");
            await Results.Content(html, "text/html; charset=utf-8", statusCode: status).ExecuteAsync(httpContext);
        }
    }

    private sealed class Redirect(string path) : IResult
    {
        public Task ExecuteAsync(HttpContext httpContext)
        {
            (httpContext.Response.StatusCode, httpContext.Response.Headers.Location) = (303, httpContext.Request.PathBase.ToUriComponent() + path);
            return Task.CompletedTask;
        }
    }
}

/// <summary>The request that a page is being rendered for.</summary>
internal sealed class Visit
{
    public HttpContext Context { get; set; } = null!;

    /// <summary>Null before signing in.</summary>
    public Caller? Caller => Context.Features.Get<Caller>();

    /// <summary>A path of the service as the browser must ask for it.</summary>
    public string Href(string path) => Context.Request.PathBase.ToUriComponent() + path;

    public bool May(Roles roles) => Caller?.HasAny(roles) ?? false;
}
