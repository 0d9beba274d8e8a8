using Cutpoint.Features.Backtests;
using Cutpoint.Features.CdsHooks;
using Cutpoint.Features.Reports;
using Cutpoint.Hosts.Pages.Answering;
using Cutpoint.Hosts.Pages.Backtesting;
using Cutpoint.Hosts.Pages.Cases;
using Cutpoint.Hosts.Pages.Governing;
using Cutpoint.Hosts.Pages.Importing;
using Cutpoint.Hosts.Pages.Overview;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Hosts.Pages.SigningIn;
using Cutpoint.Hosts.Pages.Validating;
using Cutpoint.Hosts.Pages.Wording;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Http.Features;

namespace Cutpoint.Hosts.Pages;

/// <summary>
/// The console: the same operations and roles as the API, with a cookie for the caller and pages for the errors.
/// </summary>
internal static class ConsoleRoutes
{
    private const string Icon =
        """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="M1 4h7v8h7" fill="none" stroke="#005a8f" stroke-width="3"/></svg>""";

    public static IServiceCollection AddConsole(this IServiceCollection services, Database database, OidcOptions oidc)
    {
        if (oidc.ClientId is not null)
            services.AddPersonalSignIn(oidc, new SessionStore(database));
        services
            .AddDataProtection()
            .SetApplicationName("cutpoint")
            .AddKeyManagementOptions(keys =>
                keys.XmlRepository = new CookieKeyRepository(new CookieKeyStore(database))
            );
        return services
            .AddAntiforgery(antiforgery =>
            {
                antiforgery.Cookie.Name = "cutpoint-form";
                antiforgery.Cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
            })
            .Configure<FormOptions>(form => form.MultipartBodyLengthLimit = FileLimits.MaxBytes)
            .AddScoped<PageContext>()
            .AddSingleton<OverviewCache>()
            .AddSingleton<LogLines>()
            .AddSingleton<Explainer>(
                (words, answer) => new Say(words).Why(answer.Level, answer.B, answer.Threshold!.Value)
            )
            .AddSingleton<ReportPrinter>(provider =>
                (deployment, report) =>
                    Validation.PrintAsync(deployment, report, provider.GetRequiredService<DossierReader>())
            )
            .AddSingleton<BacktestPrinter>(Validation.PrintAsync);
    }

    public static void MapConsole(this WebApplication app)
    {
        app.Use(LeadBackAsync);
        app.MapAnswering();

        var assets = app.MapGroup(Links.Console).ExcludeFromDescription().AllowAnonymous();
        assets.MapGet("/site.css", () => Results.Text(SiteFiles.Stylesheet, "text/css; charset=utf-8"));
        assets.MapGet("/site.js", () => Results.Text(SiteFiles.Script, "text/javascript; charset=utf-8"));
        assets.MapGet("/icon.svg", () => Results.Text(Icon, "image/svg+xml"));

        var pages = app.MapGroup("")
            .ExcludeFromDescription()
            .WithMetadata(new CredentialSource(SignInRoutes.IdentifyAsync), new ProblemPresenter(PresentAsync))
            .AddEndpointFilter(CheckFormAsync);
        pages.MapSignIn();
        pages.MapOverview();
        pages.MapSettings();
        pages.MapCards();
        pages.MapTrying();
        pages.MapCases();
        pages.MapImports();
        pages.MapEvidence();
        pages.MapRules();
        pages.MapModel();
        pages.MapRecords();
        pages.MapKeyPages();
        pages.MapBacktestPages();
        if (app.Services.GetService<ExtraPage>() is { } extra)
            pages.MapGet(extra.Path, extra.Show);
    }

    /// <summary>A browser asks again for the address that a form was sent to. That leads to the page above it.</summary>
    private static async Task LeadBackAsync(HttpContext context, RequestDelegate next)
    {
        await next(context);
        var request = context.Request;
        if (
            context.Response.StatusCode == 405
            && HttpMethods.IsGet(request.Method)
            && request.Path.StartsWithSegments(Links.Console)
        )
        {
            var path = request.Path.ToUriComponent().TrimEnd('/');
            var above = path[..path.LastIndexOf('/')];
            await Page.SeeOther(above == Links.Console ? Links.Home : above).ExecuteAsync(context);
        }
    }

    private static Task PresentAsync(HttpContext context, Problem problem)
    {
        var page =
            problem.Status == 401
                ? Page.SeeOther(ReturnPath.AddTo(Links.SignIn, ReturnPath.Asked(context.Request)))
                : Page.Of<ErrorPage, ErrorPage.Data>(new(Title: problem.Title, Detail: problem.Detail), problem.Status);
        return page.ExecuteAsync(context);
    }

    /// <summary>
    /// Reads every posted form, within its limit, and lets it through only with its antiforgery token.
    /// </summary>
    private static async ValueTask<object?> CheckFormAsync(
        EndpointFilterInvocationContext invocation,
        EndpointFilterDelegate next
    )
    {
        var context = invocation.HttpContext;
        if (!HttpMethods.IsPost(context.Request.Method))
            return await next(invocation);

        await PostedForm.ReadAsync(context);
        if (!await context.RequestServices.GetRequiredService<IAntiforgery>().IsRequestValidAsync(context))
            throw PostedForm.Invalid();

        return await next(invocation);
    }
}
