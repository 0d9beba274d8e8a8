using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Importing;
using Cutpoint.Features.Models;
using Cutpoint.Features.Policies;
using Cutpoint.Features.Reports;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;

namespace Cutpoint.Hosts.Pages.Governing;

/// <summary>Comparing another model, switching to it, and taking that back.</summary>
internal static class ModelRoutes
{
    public static void MapModel(this IEndpointRouteBuilder pages)
    {
        pages.MapGet(Links.Model("{name}"), ShowAsync);
        pages.MapPost(Links.Model("{name}"), SwitchAsync);
    }

    private static Task<IResult> ShowAsync([AsParameters] Scope scope)
    {
        var form = Fields.Of(scope.Context.Request.Query);
        return form.SubmitAsync(
            () => scope.ShowAsync(form, form["model"]),
            again => scope.ShowAsync(again, model: null)
        );
    }

    /// <summary>A pinned rule would go on deciding, so the same step moves the pin, or proposes that.</summary>
    private static Task<IResult> SwitchAsync([AsParameters] Scope scope, DeploymentAdmin admin, Pinning pinning)
    {
        var form = Fields.Of(scope.Context.Request.Form);
        var (name, caller) = (scope.Name, scope.Caller);
        return form.SubmitAsync(
            async () =>
            {
                var reason = form["reason"] ?? form.Required("backReason");
                var request = new SettingsRequest { SwitchModel = form.Required("switchModel"), Reason = reason };
                var now = (await admin.ChangeAsync(name, request, caller, form.Token)).Current;
                if (now.Settings.RequireApproval)
                    await pinning.ProposeAsync(name, now.Version, reason, caller);
                else if (now.Pin is not null)
                    await pinning.PinAsync(name, now.Version, reason, caller);
                return Page.SeeOther(Links.Model(DeploymentName.Parse(name)));
            },
            again => scope.ShowAsync(again, model: null)
        );
    }

    /// <summary>What each of these routes works with.</summary>
    private sealed record Scope(
        string Name,
        HttpContext Context,
        Caller Caller,
        DeploymentRegistry Registry,
        ModelComparer Comparer,
        ImportAdmin Imports,
        LogLines Log
    )
    {
        /// <param name="model">Null for the one that a switch waits for, if any.</param>
        public async Task<IResult> ShowAsync(Fields form, string? model)
        {
            var deployment = await Registry.GetNewestAsync(Name, Caller);
            var (now, cancellation) = (deployment.Current, Context.RequestAborted);
            model ??= now.IsSwitchPending && form.Error is null ? now.Settings.Models[^1] : null;
            var files = (await Imports.PageAsync(Name, before: null, limit: null, Caller)).Items;
            var ofFiles = files.Where(file => file.UndoneVersion is null).Select(file => file.Model).OfType<string>();
            var data = new ModelPage.Data(
                DeploymentView.Of(deployment),
                ConcurrencyToken.Of(now),
                PinnedView.Of(now.Deciding, now.Settings.WordsInUse, now.Settings),
                Candidates:
                [
                    .. ofFiles
                        .Union(await Comparer.CandidatesAsync(deployment, cancellation))
                        .Except([now.DecidingModel]),
                ],
                model is null
                    ? null
                    : await Comparer.CompareAsync(
                        deployment,
                        model,
                        new PeriodQuery { From = form["from"] }.ToDays(),
                        cancellation
                    ),
                IsProposed: now.Proposal is not null,
                await Log.ExplainAsync(form, deployment)
            );
            return Page.Of<ModelPage, ModelPage.Data>(data, form.Status);
        }
    }
}
