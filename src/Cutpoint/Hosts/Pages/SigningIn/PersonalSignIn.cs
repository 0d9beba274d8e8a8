using System.Data.Common;
using System.Security.Claims;
using System.Text.Json;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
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
    private const string AskOperator = "Ask whoever runs Cutpoint.";

    /// <summary>Roles are read when a person signs in, so this is how long one that is taken away can last.</summary>
    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(2);

    private static readonly TimeSpan IssuerTimeout = TimeSpan.FromSeconds(10);

    private static readonly Notice Unreachable = new(
        503,
        "The issuer cannot be reached. Try again, or sign in with a key."
    );
    private static readonly Notice Unsuccessful = new(401, "Signing in did not work, or took too long. Try again.");

    /// <summary>OAuth's errors that a wrong setting causes, so that trying again does not help.</summary>
    private static readonly string[] ClientErrors =
    [
        "invalid_client",
        "unauthorized_client",
        "invalid_scope",
        "invalid_request",
        "invalid_redirect_uri",
    ];

    public static void AddPersonalSignIn(this IServiceCollection services, OidcOptions oidc, SessionStore sessions) =>
        services
            .AddAuthentication()
            .AddCookie(Cookie, cookie =>
            {
                cookie.Cookie.Name = Cookie;
                cookie.ExpireTimeSpan = Lifetime;
                cookie.SlidingExpiration = false;
                cookie.SessionStore = new TicketStore(sessions);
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
                new AuthenticationProperties
                {
                    RedirectUri =
                        context.Request.PathBase.ToUriComponent() + (ReturnPath.In(context.Request) ?? Links.Home),
                }
            );
        }
        catch (Exception error) when (DatabaseFailure.In(error) is not DbException)
        {
            // The issuer has been asked for its addresses, and may have been sent the request itself.
            await FailAsync(context, error, otherwise: Unreachable);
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
        issuer.BackchannelTimeout = IssuerTimeout;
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
            return FailAsync(failed.HttpContext, failed.Failure, otherwise: Unsuccessful);
        };
    }

    private static async Task AdmitAsync(TokenValidatedContext validated, OidcOptions oidc)
    {
        var context = validated.HttpContext;
        var caller = (await ClaimsOfAsync(validated, oidc)).ToCaller(oidc);
        if (caller is null or { Roles: Roles.None } or { Deployments: [] })
        {
            validated.Fail(
                new NotAdmittedException(
                    caller is null
                        ? $"The issuer did not say who you are in the claim {oidc.PersonClaim}. {AskOperator}"
                        : $"The issuer knows you, but has given you no role or deployment here. {AskOperator}"
                )
            );
            return;
        }

        if (caller.Label is { } name)
            await context.RequestServices.GetRequiredService<PeopleStore>().RememberAsync(caller.Name, name);
        validated.Principal = new ClaimsPrincipal(
            new ClaimsIdentity([new Claim(CallerClaim, JsonSerializer.Serialize(caller))], Issuer)
        );
        await SignInCookie.EndAsync(context);
    }

    private static async Task<SignInClaims> ClaimsOfAsync(TokenValidatedContext validated, OidcOptions oidc)
    {
        var access = validated.HttpContext.RequestServices.GetRequiredService<AccessControl>();
        var tokens = validated.TokenEndpointResponse!;
        var accessToken = Tokens.Parse(tokens.AccessToken);
        return new SignInClaims(
            TokenClaims.Of(new JsonWebToken(tokens.IdToken), oidc),
            accessToken is null ? null : TokenClaims.Of(accessToken, oidc),
            IsAccessTokenValid: accessToken is not null && await access.IsValidAsync(accessToken),
            await UserInfo.FetchAsync(validated, oidc)
        );
    }

    private static Task FailAsync(HttpContext context, Exception? cause, Notice otherwise)
    {
        Log.Information("Signing in at the issuer failed: {Reason}", cause?.Message);
        var notice = cause switch
        {
            NotAdmittedException => new Notice(401, cause.Message),
            HttpRequestException or OperationCanceledException or RefusedException => Unreachable,
            _ when cause?.Data["error"] is string code && ClientErrors.Contains(code) => new Notice(
                502,
                $"The issuer does not accept this service's client id, secret, scopes or address ({code}). {AskOperator}"
            ),
            _ => otherwise,
        };
        return Page.Of<SignInPage, SignInPage.Data>(new(notice.Message), notice.Status).ExecuteAsync(context);
    }

    private sealed record Notice(int Status, string Message);

    private sealed class NotAdmittedException(string message) : Exception(message);
}
