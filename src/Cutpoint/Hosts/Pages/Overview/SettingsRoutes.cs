using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Hosts.Pages.Governing;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Hosts.Pages.Parts.Forms;
using Cutpoint.Platform.Access;

namespace Cutpoint.Hosts.Pages.Overview;

/// <summary>Creating a deployment, and changing its settings.</summary>
internal static class SettingsRoutes
{
    public static void MapSettings(this IEndpointRouteBuilder pages)
    {
        var admin = pages.MapGroup("").Allow(Roles.Admin);
        admin.MapGet(Links.NewDeployment, (string? start) => NewDeployment(StartLinks.Filled(Fields.None, start)));
        admin.MapPost(Links.NewDeployment, CreateAsync);

        var deployment = admin.MapGroup(Links.Deployment("{name}"));
        deployment.MapGet("/settings", ShowAsync);
        deployment.MapPost("/settings", ([AsParameters] Scope scope) => scope.ChangeAsync(AllIn));
        deployment.MapPost("/settings/band", ([AsParameters] Scope scope) => scope.ChangeAsync(BandIn));
    }

    private static Task<IResult> CreateAsync(HttpRequest request, Caller caller, DeploymentAdmin admin)
    {
        var form = Fields.Of(request.Form);
        return form.SubmitAsync(
            async () =>
            {
                var name = await admin.CreateAsync(
                    form.Required("name"),
                    LevelFields.AddTo(SettingsIn(form), form),
                    caller
                );
                return Page.SeeOther(Links.Deployment(name));
            },
            NewDeployment
        );
    }

    private static async Task<IResult> ShowAsync(string name, Caller caller, DeploymentRegistry registry) =>
        Settings(await registry.GetNewestAsync(name, caller), Fields.None);

    private static SettingsRequest AllIn(Fields form, Deployment current) =>
        SettingsIn(form, DeploymentView.Of(current)) with
        {
            Reason = form["reason"],
            RetentionDays = form["retentionDays"] is null ? 0 : int.CreateSaturating(form.WholeNumber("retentionDays")),
            ShowShare = form["showShare"] is null ? null : form.Percentage("showShare"),
            LearnerRevision = RevisionIn(form, current.Current.Settings),
        };

    private static SettingsRequest BandIn(Fields form, Deployment current) =>
        new() { AskBetween = AskFields.Chosen(form), Reason = "Chosen from what asking is worth" };

    /// <summary>Another learner starts at its newest revision anyway.</summary>
    private static int? RevisionIn(Fields form, DeploymentSettings settings) =>
        form["revise"] is not null && (form["learner"] ?? settings.Learning.Kind.Name) == settings.Learning.Kind.Name
            ? settings.NewerLearner?.Revision
            : null;

    private static SettingsRequest SettingsIn(Fields form, DeploymentView? current = null)
    {
        var own = new SettingsRequest
        {
            Utility = CostFields.Read(form),
            Feedback = form["feedback"],
            Learner = form["learner"],
            Words = WordFields.Read(form),
            ExplorationRate = ExploreFields.Read(form, isSelective: form["feedback"] == "selective"),
        };
        return SettingField.AddTo(HorizonFields.AddTo(AskFields.AddTo(own, form), form), form, current);
    }

    private static IResult NewDeployment(Fields form) =>
        Page.Of<NewDeploymentPage, NewDeploymentPage.Data>(new(form), form.Status);

    private static IResult Settings(Deployment deployment, Fields form)
    {
        // Taken first, so that it is never newer than what is shown.
        var token = ConcurrencyToken.Of(deployment.Current);
        return Page.Of<SettingsPage, SettingsPage.Data>(new(DeploymentView.Of(deployment), token, form), form.Status);
    }

    /// <summary>What a change works with.</summary>
    private sealed record Scope(
        string Name,
        HttpRequest Request,
        Caller Caller,
        DeploymentRegistry Registry,
        DeploymentAdmin Admin,
        LogLines Log
    )
    {
        public Task<IResult> ChangeAsync(Func<Fields, Deployment, SettingsRequest> read)
        {
            var form = Fields.Of(Request.Form);
            return form.SubmitAsync(
                async () =>
                {
                    var current = await Registry.GetAsync(Name, Caller);
                    var changed = await Admin.ChangeAsync(Name, read(form, current), Caller, form.Token);
                    return Page.SeeOther(Links.Deployment(changed.Name), "The settings are saved.");
                },
                async again =>
                {
                    var newest = await Registry.GetNewestAsync(Name, Caller);
                    return Settings(newest, await Log.ExplainAsync(again, newest));
                }
            );
        }
    }
}
