using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;

namespace Cutpoint.Hosts.Pages.SigningIn;

internal static class SignInRoutes
{
    public static void MapSignIn(this IEndpointRouteBuilder pages)
    {
        pages
            .MapGet(Links.SignIn, (KeyRing keys) =>
                keys.IsOpen ? Page.SeeOther(Links.Home) : Page.Of<SignInPage, SignInPage.Data>(new(Error: null))
            )
            .AllowAnonymous();
        pages.MapPost(Links.SignIn, SignInAsync).AllowAnonymous();
        pages.MapGet(Links.SignInAtIssuer, BeginAtIssuerAsync).AllowAnonymous();
        pages.MapPost(Links.SignOut, SignOutAsync).AllowAnonymous();
    }

    /// <summary>The holder of the key in the cookie, or else the person who has signed in.</summary>
    public static async ValueTask<Caller?> IdentifyAsync(HttpContext context, AccessControl access) =>
        await SignInCookie.ReadAsync(context) is { } key
            ? await access.IdentifyAsync(key)
            : await PersonalSignIn.IdentifyAsync(context);

    private static async Task<IResult> SignInAsync(HttpContext context, AccessControl access)
    {
        var key = context.Request.Form["key"].ToString().Trim();
        if (await access.IdentifyAsync(key) is null)
            return Page.Of<SignInPage, SignInPage.Data>(new("That key is not valid. It may have been revoked."), 401);
        await PersonalSignIn.EndAsync(context);
        await SignInCookie.EndAsync(context);
        SignInCookie.Write(context, key);
        return Page.SeeOther(ReturnPath.In(context.Request) ?? Links.Home);
    }

    private static async Task<IResult> BeginAtIssuerAsync(HttpRequest request)
    {
        if (!PersonalSignIn.IsOffered(request.HttpContext))
            return Page.SeeOther(Links.SignIn);
        await PersonalSignIn.BeginAsync(request.HttpContext);
        return Results.Empty;
    }

    private static async Task<IResult> SignOutAsync(HttpResponse response)
    {
        await PersonalSignIn.EndAsync(response.HttpContext);
        await SignInCookie.EndAsync(response.HttpContext);
        return Page.SeeOther(Links.SignIn);
    }
}
