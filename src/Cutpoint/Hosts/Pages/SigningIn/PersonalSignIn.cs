using System.Security.Claims;
using System.Text.Json;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Storage;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Serilog;

namespace Cutpoint.Hosts.Pages.SigningIn;

/// <summary>
/// Signing in at the issuer, by the code flow with PKCE. A person then has what a token of theirs would have.
/// </summary>
internal static class PersonalSignIn
{
    private const string Cookie = "cutpoint-person";
    private const string Issuer = "issuer";
    private const string CallerClaim = "caller";
    private const int MaxNameCharacters = 100;

    /// <summary>Roles are read when a person signs in, so this is how long one that is taken away can last.</summary>
    private static readonly TimeSpan Life = TimeSpan.FromHours(2);

    private static readonly string[] NameClaims = ["name", "preferred_username", "email"];

    public static void AddPersonalSignIn(this IServiceCollection services, OidcOptions oidc) =>
        services
            .AddAuthentication()
            .AddCookie(Cookie, cookie =>
            {
                cookie.Cookie.Name = Cookie;
                cookie.ExpireTimeSpan = Life;
                cookie.SlidingExpiration = false;
            })
            .AddOpenIdConnect(Issuer, issuer => Configure(issuer, oidc));

    public static bool IsOffered(HttpContext context) =>
        context.RequestServices.GetRequiredService<AccessOptions>().Oidc.ClientId is not null;

    public static async Task<Caller?> IdentifyAsync(HttpContext context) =>
        IsOffered(context) && (await context.AuthenticateAsync(Cookie)).Principal?.FindFirst(CallerClaim) is { } claim
            ? JsonSerializer.Deserialize<Caller>(claim.Value)
            : null;

    public static async Task BeginAsync(HttpContext context)
    {
        try
        {
            await context.ChallengeAsync(
                Issuer,
                new AuthenticationProperties { RedirectUri = context.Request.PathBase + Links.Home }
            );
        }
        catch (InvalidOperationException error)
        {
            await FailAsync(
                context,
                "The issuer cannot be reached. Try again, or sign in with a key.",
                error,
                status: 503
            );
        }
    }

    public static Task EndAsync(HttpContext context) =>
        IsOffered(context) ? context.SignOutAsync(Cookie) : Task.CompletedTask;

    private static void Configure(OpenIdConnectOptions issuer, OidcOptions oidc)
    {
        issuer.Authority = oidc.Authority!.ToString();
        issuer.RequireHttpsMetadata = !oidc.Authority.IsLoopback;
        issuer.ClientId = oidc.ClientId;
        issuer.ClientSecret = oidc.ClientSecret;
        issuer.SignInScheme = Cookie;
        issuer.CallbackPath = Links.SignedIn;
        issuer.ResponseType = OpenIdConnectResponseType.Code;

        // On a shared computer, the next person must not get in as the last.
        issuer.Prompt = OpenIdConnectPrompt.Login;
        issuer.Scope.Clear();
        foreach (var scope in $"openid {oidc.Scopes}".Split(' ', StringSplitOptions.RemoveEmptyEntries).Distinct())
            issuer.Scope.Add(scope);

        // The way back is a plain link, so no cookie has to be sent with another site's posts.
        issuer.ResponseMode = OpenIdConnectResponseMode.Query;
        foreach (var cookie in new[] { issuer.CorrelationCookie, issuer.NonceCookie })
        {
            cookie.SameSite = SameSiteMode.Lax;
            cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
        }

        issuer.Events.OnTokenValidated = validated => AdmitAsync(validated, oidc);
        issuer.Events.OnRemoteFailure = failed =>
        {
            failed.HandleResponse();
            var message = failed.Failure is NoRoleException noRole
                ? noRole.Message
                : "Signing in did not work, or took too long. Try again.";
            return FailAsync(failed.HttpContext, message, failed.Failure, status: 401);
        };
    }

    private static async Task AdmitAsync(TokenValidatedContext validated, OidcOptions oidc)
    {
        var context = validated.HttpContext;
        var tokens = validated.TokenEndpointResponse!;
        var idToken = new JsonWebToken(tokens.IdToken);
        var caller = Tokens.HolderOf(idToken, oidc);

        // Some issuers put roles only into the access token.
        if (caller is { Roles: Roles.None } && tokens.AccessToken?.Contains('.') is true)
        {
            var holder = await context.RequestServices.GetRequiredService<Gate>().IdentifyAsync(tokens.AccessToken);
            caller = holder?.Name == caller.Name ? holder : null;
        }

        if (caller is null or { Roles: Roles.None } or { Deployments: [] })
        {
            validated.Fail(new NoRoleException());
            return;
        }

        caller = caller with { Label = NameIn(idToken) };
        if (caller.Label is { } name)
            await context.RequestServices.GetRequiredService<PeopleStore>().RememberAsync(caller.Name, name);
        validated.Principal = new ClaimsPrincipal(
            new ClaimsIdentity([new Claim(CallerClaim, JsonSerializer.Serialize(caller))], Issuer)
        );
        SignInCookie.Delete(context);
    }

    private static string? NameIn(JsonWebToken token) =>
        NameClaims
            .Select(claim => token.TryGetClaim(claim, out var found) ? found.Value : "")
            .FirstOrDefault(name => name.Length is > 0 and <= MaxNameCharacters && !name.Any(char.IsControl));

    private static Task FailAsync(HttpContext context, string message, Exception? cause, int status)
    {
        Log.Information("Signing in at the issuer failed: {Reason}", cause?.Message);
        return Page.Of<SignInPage, SignInPage.Data>(new(message), status).ExecuteAsync(context);
    }

    private sealed class NoRoleException()
        : Exception("The issuer knows you, but has given you no role or deployment here. Ask whoever runs Cutpoint.");
}
