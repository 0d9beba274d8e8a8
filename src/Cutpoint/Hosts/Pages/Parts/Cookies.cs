namespace Cutpoint.Hosts.Pages.Parts;

internal static class Cookies
{
    /// <summary>Under a path base, the host's other applications must not be sent the cookie.</summary>
    public static CookieOptions OptionsFor(HttpRequest request, SameSiteMode sameSite) =>
        new()
        {
            HttpOnly = true,
            SameSite = sameSite,
            Secure = request.IsHttps,
            Path = request.PathBase.HasValue ? request.PathBase.ToUriComponent() : "/",
        };
}
