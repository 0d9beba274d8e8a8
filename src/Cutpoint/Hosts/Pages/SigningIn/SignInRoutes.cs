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
        pages.MapPost(Links.SignOut, SignOut).AllowAnonymous();
    }

    private static async Task<IResult> SignInAsync(HttpContext context, Gate gate)
    {
        var key = context.Request.Form["key"].ToString().Trim();
        if (await gate.IdentifyAsync(key) is null)
            return Page.Of<SignInPage, SignInPage.Data>(new("That key is not valid. It may have been revoked."), 401);
        SignInCookie.Write(context, key);
        return Page.SeeOther(Links.Home);
    }

    private static IResult SignOut(HttpResponse response)
    {
        SignInCookie.Delete(response.HttpContext);
        return Page.SeeOther(Links.SignIn);
    }
}
