using System.Buffers.Text;
using System.Text.Json;
using Cutpoint.Core;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using Serilog;

namespace Cutpoint.Platform.Access;

/// <summary>OpenID Connect bearer tokens, with the same roles and scopes as keys.</summary>
internal sealed class Tokens(Uri authority, OidcOptions oidc) : IDisposable
{
    private const int MaxSubjectCharacters = 200;

    private static readonly TimeSpan ClockSkew = TimeSpan.FromSeconds(30);

    private readonly JsonWebTokenHandler handler = new();
    private readonly Issuer issuer = new(authority);

    /// <summary>Null if the token is not valid, or does not say whose it is. The log then says why.</summary>
    public async Task<Caller?> ValidateAsync(string text)
    {
        if (Parse(text) is not { } token)
            return Refuse("it is not a signed JSON Web Token");

        var configuration = await issuer.ConfigurationAsync(token.Kid);
        var result = await handler.ValidateTokenAsync(
            token,
            new TokenValidationParameters
            {
                ValidIssuer = configuration.Issuer,
                ValidAudience = oidc.Audience,
                IssuerSigningKeys = configuration.SigningKeys,
                ClockSkew = ClockSkew,
            }
        );
        return result.IsValid ? HolderOf(token, oidc) : Refuse(Reason(result.Exception, token, configuration.Issuer));
    }

    /// <summary>Of a token that has been found valid. Null if it does not say whose it is.</summary>
    public static Caller? HolderOf(JsonWebToken token, OidcOptions oidc)
    {
        if (
            string.IsNullOrWhiteSpace(token.Subject)
            || token.Subject.Length > MaxSubjectCharacters
            || token.Subject.Any(char.IsControl)
        )
        {
            return Refuse($"it has no sub of 1 to {MaxSubjectCharacters} characters to put on record");
        }

        using var payload = JsonDocument.Parse(Base64Url.DecodeFromChars(token.EncodedPayload));
        var claims = new TokenClaims(payload.RootElement, oidc);
        var caller = new Caller($"token:{token.Subject}", claims.Roles, claims.Deployments);
        if (caller.Roles == Roles.None)
        {
            Refuse(
                oidc.RoleClaims.Any(claims.IsLeftOut)
                    ? "its issuer left the role claim out, as for too many groups"
                    : $"no value of its claim {oidc.RoleClaim} stands for a role"
            );
        }
        else if (caller.Deployments is [])
        {
            Refuse($"its claim {oidc.DeploymentClaim} names no deployment");
        }

        return caller;
    }

    public void Dispose() => issuer.Dispose();

    private static JsonWebToken? Parse(string text)
    {
        try
        {
            var token = new JsonWebToken(text);
            return token.IsEncrypted ? null : token;
        }
        catch (Exception error)
            when (error is ArgumentException or FormatException or JsonException or SecurityTokenException)
        {
            return null;
        }
    }

    private static Caller? Refuse(string reason)
    {
        Log.Information("A token was refused: {Reason}", reason);
        return null;
    }

    /// <summary>
    /// In our own words, since the library's can hold parts of the token. Claims are named only once the signature
    /// holds.
    /// </summary>
    private string Reason(Exception error, JsonWebToken token, string issuerName) =>
        error switch
        {
            SecurityTokenExpiredException => $"it expired at {token.ValidTo:u}",
            SecurityTokenNotYetValidException => $"it is not valid before {token.ValidFrom:u}",
            SecurityTokenNoExpirationException or SecurityTokenInvalidLifetimeException => "it has no valid expiry",
            SecurityTokenInvalidAudienceException =>
                $"its audience is [{UserText.QuoteAll(token.Audiences)}], not '{oidc.Audience}'",
            SecurityTokenInvalidIssuerException => $"its issuer is {UserText.Quote(token.Issuer)}, not '{issuerName}'",
            SecurityTokenInvalidSignatureException => "its signature is not by a key of the issuer",
            _ => $"it is malformed ({error.GetType().Name})",
        };
}
