using Cutpoint.Deployments;
using Cutpoint.Features.ApiKeys;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Hosts.Pages.SigningIn;
using Cutpoint.Hosts.Pages.Wording;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Hosts.Pages.Governing;

internal static class KeyPages
{
    public static void MapKeyPages(this IEndpointRouteBuilder pages)
    {
        var keys = pages.MapGroup(Links.Keys).Allow(Roles.Admin);
        keys.MapGet("", (Caller caller, KeyAdmin admin) => ShowAsync(Fields.None, made: null, caller, admin));
        keys.MapPost("", CreateAsync);
        keys.MapPost("/revoke", RevokeAsync);
    }

    private static Task<IResult> CreateAsync(HttpRequest request, Caller caller, KeyAdmin admin)
    {
        var form = Fields.Of(request.Form);
        return form.SubmitAsync(
            async () =>
            {
                form.Token?.Check(TokenOf(await admin.ListAsync(caller)));
                Heed(await admin.WarningOnCreateAsync(form["deployment"], caller), "deployment", form);
                var made = await admin.CreateAsync(
                    form.Required("role"),
                    form["deployment"],
                    form.Required("label"),
                    caller
                );
                if (caller == Caller.Local)
                    SignInCookie.Write(request.HttpContext, made.Key);
                return await ShowAsync(Fields.None, made, caller, admin);
            },
            again => ShowAsync(again, made: null, caller, admin)
        );
    }

    private static Task<IResult> RevokeAsync(HttpRequest request, Caller caller, KeyAdmin admin)
    {
        var form = Fields.Of(request.Form);
        return form.SubmitAsync(
            async () =>
            {
                Heed(await admin.WarningOnRevokeAsync(form.Required("id"), caller), "id", form);
                var id = await admin.RevokeAsync(form.Required("id"), caller);
                return Page.SeeOther(Links.Keys, $"The key {id} is revoked.");
            },
            again => ShowAsync(again, made: null, caller, admin)
        );
    }

    /// <summary>Stops at a warning, until the form comes back with its box ticked.</summary>
    private static void Heed(string? warning, string field, Fields form)
    {
        if (warning is not null && !form.HasAny(KeysPage.Anyway))
            throw new RefusedException(ErrorCode.InvalidValue, $"{warning} To go on, tick the box below.", field);
    }

    private static async Task<IResult> ShowAsync(Fields form, NewKey? made, Caller caller, KeyAdmin admin)
    {
        var keys = await admin.ListAsync(caller);
        if (form.StaleSince is { } since)
        {
            form = form.Telling(
                from key in keys.Skip((int)since)
                select $"The key {key.Id} for “{key.Label}” was made at {Words.Time(key.CreatedAt)}, and cannot be shown again."
            );
        }

        return Page.Of<KeysPage, KeysPage.Data>(new(keys, TokenOf(keys), made, form), form.Status);
    }

    /// <summary>A new key is shown in the answer to its form, so reloading sends that form again.</summary>
    private static ConcurrencyToken TokenOf(List<KeyView> keys) =>
        ConcurrencyToken.Of(position: keys.Count, keys.Count);
}
