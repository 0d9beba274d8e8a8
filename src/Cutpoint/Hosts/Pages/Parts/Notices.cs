using System.Security.Cryptography;
using Microsoft.AspNetCore.DataProtection;

namespace Cutpoint.Hosts.Pages.Parts;

/// <summary>Flash messages: what a form did, carried in a cookie to the page that follows it, and shown once.</summary>
internal static class Notices
{
    private const string Cookie = "cutpoint-notice";

    /// <summary>Encrypted and encoded, they must fit into the 4 KB that nginx allows a reply's headers.</summary>
    private const int MaxCharacters = 700;

    public static void Leave(HttpContext context, IEnumerable<string> notices)
    {
        var text = string.Join('\n', notices);
        var kept = text.Length <= MaxCharacters ? text : $"{text[..MaxCharacters]}…";
        context.Response.Cookies.Append(Cookie, ProtectorOf(context).Protect(kept), OptionsOf(context));
    }

    public static string[] Take(HttpContext context)
    {
        if (context.Request.Cookies[Cookie] is not { } sent)
            return [];

        context.Response.Cookies.Delete(Cookie, OptionsOf(context));
        try
        {
            return ProtectorOf(context).Unprotect(sent).Split('\n');
        }
        catch (CryptographicException)
        {
            return [];
        }
    }

    private static IDataProtector ProtectorOf(HttpContext context) => context.RequestServices.GetDataProtector(Cookie);

    private static CookieOptions OptionsOf(HttpContext context) =>
        Cookies.OptionsFor(context.Request, SameSiteMode.Strict);
}
