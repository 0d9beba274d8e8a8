using System.Security.Cryptography;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Storage;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.WebUtilities;

namespace Cutpoint.Hosts.Pages.SigningIn;

/// <summary>
/// Holds the key itself, encrypted. It is checked on every request, so revoking the key signs its holder out.
/// Signing out puts the cookie on a list, so that a copy of it is of no use either.
/// </summary>
internal static class SignInCookie
{
    private const string Name = "cutpoint-key";

    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);

    public static void Write(HttpContext context, string key) =>
        context.Response.Cookies.Append(Name, Protector(context).Protect(key, Lifetime), OptionsFor(context.Request));

    public static async Task EndAsync(HttpContext context)
    {
        if (Open(context) is { } cookie)
            await SpentIn(context).TryAddAsync(cookie.Id, DateTime.UtcNow + Lifetime);
        if (context.Request.Cookies.ContainsKey(Name))
            context.Response.Cookies.Delete(Name, OptionsFor(context.Request));
    }

    public static async Task<string?> ReadAsync(HttpContext context) =>
        Open(context) is { } cookie && !await SpentIn(context).HasAsync(cookie.Id) ? cookie.Key : null;

    /// <summary>The id is of its bytes, since base 64 can spell them in more than one way.</summary>
    private static (string Id, string Key)? Open(HttpContext context)
    {
        try
        {
            return context.Request.Cookies[Name] is { } cookie
                ? (
                    $"{Name} {Convert.ToHexString(WebEncoders.Base64UrlDecode(cookie))}",
                    Protector(context).Unprotect(cookie)
                )
                : null;
        }
        catch (Exception error) when (error is CryptographicException or FormatException)
        {
            return null;
        }
    }

    private static UsedTokenStore SpentIn(HttpContext context) =>
        context.RequestServices.GetRequiredService<UsedTokenStore>();

    private static CookieOptions OptionsFor(HttpRequest request) => Cookies.OptionsFor(request, SameSiteMode.Lax);

    private static ITimeLimitedDataProtector Protector(HttpContext context) =>
        context.RequestServices.GetDataProtector(Name).ToTimeLimitedDataProtector();
}
