using System.Security.Claims;
using Cutpoint.Hosting;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;

namespace Cutpoint.Access;

/// <summary>OpenID Connect bearer tokens, with the same roles and scopes as keys.</summary>
internal static class Tokens
{
    private const string Scheme = JwtBearerDefaults.AuthenticationScheme;
    private const int MaxSubjectCharacters = 200;

    public static IServiceCollection AddTokens(this IServiceCollection services, OidcOptions oidc)
    {
        if (oidc.Authority is null)
            return services;

        // The gate asks for a token only where there is one; as the default scheme it would run on every request.
        AppContext.SetSwitch("Microsoft.AspNetCore.Authentication.SuppressAutoDefaultScheme", true);
        services.AddAuthentication().AddJwtBearer(jwt =>
        {
            (jwt.Authority, jwt.Audience) = (oidc.Authority.AbsoluteUri, oidc.Audience);
            jwt.RequireHttpsMetadata = !oidc.Authority.IsLoopback;
            jwt.MapInboundClaims = false;
            jwt.TokenValidationParameters.ClockSkew = TimeSpan.FromSeconds(30);
            jwt.Events.OnMessageReceived = message =>
            {
                message.Token = message.HttpContext.Items[Scheme] as string;
                return Task.CompletedTask;
            };
        });
        return services;
    }

    /// <summary>Null if the token is not valid, or does not say whose it is.</summary>
    public static async Task<Caller?> ValidateAsync(HttpContext context, string token, OidcOptions oidc)
    {
        context.Items[Scheme] = token;
        if ((await context.AuthenticateAsync(Scheme)).Principal is not { } user || user.FindFirstValue("sub") is not { } subject)
            return null;

        // The subject is stored with a batch of other callers' decisions, and PostgreSQL refuses some control characters.
        if (subject.Length > MaxSubjectCharacters || subject.Any(char.IsControl))
            return null;
        var roles = user.FindAll(oidc.RoleClaim).SelectMany(claim => claim.Value.Split(' ')).Aggregate(Roles.None, (all, name) => all | RoleExtensions.RoleNamed(name));
        var deployments = user.FindAll(oidc.DeploymentClaim).Select(claim => claim.Value.ToLowerInvariant()).ToList();
        return new Caller($"token:{subject}", roles, deployments.Count > 0 ? deployments : null);
    }
}
