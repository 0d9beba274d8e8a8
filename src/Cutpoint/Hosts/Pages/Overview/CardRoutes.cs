using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.CdsHooks;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;

namespace Cutpoint.Hosts.Pages.Overview;

/// <summary>Connecting a record system by CDS Hooks, and seeing why it got no card.</summary>
internal static class CardRoutes
{
    public static void MapCards(this IEndpointRouteBuilder pages)
    {
        pages.MapGet(Links.Cards("{name}"), ([AsParameters] Scope scope) => scope.ShowAsync(Fields.None));
        pages.MapPost(Links.Cards("{name}"), ChangeAsync);
    }

    private static Task<IResult> ChangeAsync([AsParameters] Scope scope, HttpRequest request, DeploymentAdmin admin)
    {
        var form = Fields.Of(request.Form);
        return form.SubmitAsync(
            async () =>
            {
                var deployment = await scope.Registry.GetAsync(scope.Name, scope.Caller);
                if (form["clear"] is not null)
                {
                    await scope.Missed.ClearAsync(deployment);
                }
                else
                {
                    await admin.ChangeAsync(
                        scope.Name,
                        new SettingsRequest { CdsHooks = HooksIn(form) },
                        scope.Caller,
                        form.Token
                    );
                }
                return Page.SeeOther(
                    Links.Cards(deployment.Name),
                    form.HasAny("clear") ? "The counts are cleared." : "The settings are saved."
                );
            },
            scope.ShowAsync
        );
    }

    private static CdsHooksRequest HooksIn(Fields form) =>
        form["stop"] is not null
            ? new()
            : new(
                form.Required("hook"),
                form.Required("code"),
                form["outcome"],
                form.Bit("percent") ?? throw Fields.Missing("percent"),
                form.Bit("complement"),
                form.WholeNumber("maxAgeHours")
            );

    /// <summary>What each of these routes works with.</summary>
    private sealed record Scope(string Name, Caller Caller, DeploymentRegistry Registry, MissedCards Missed)
    {
        public async Task<IResult> ShowAsync(Fields form)
        {
            var deployment = await Registry.GetNewestAsync(Name, Caller);
            var token = ConcurrencyToken.Of(deployment.Current);
            return Page.Of<CardsPage, CardsPage.Data>(
                new(DeploymentView.Of(deployment), token, (await Missed.ListAsync(deployment)).Items, form),
                form.Status
            );
        }
    }
}
