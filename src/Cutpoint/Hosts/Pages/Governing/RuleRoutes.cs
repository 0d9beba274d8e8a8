using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.Policies;
using Cutpoint.Features.Reports;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Hosts.Pages.Governing;

/// <summary>Comparing, pinning, proposing and approving a rule.</summary>
internal static class RuleRoutes
{
    public static void MapRules(this IEndpointRouteBuilder pages)
    {
        pages.MapGet(Links.Rule("{name}"), ShowAsync);
        pages.MapPost(Links.Rule("{name}"), ChangeAsync);
    }

    private static Task<IResult> ShowAsync([AsParameters] Scope scope)
    {
        var form = Fields.Of(scope.Context.Request.Query);
        return form.SubmitAsync(
            () => scope.ShowAsync(form, VersionIn(form)),
            again => scope.ShowAsync(again, version: null)
        );
    }

    private static Task<IResult> ChangeAsync([AsParameters] Scope scope, Pinning pinning, DeploymentAdmin admin)
    {
        var form = Fields.Of(scope.Context.Request.Form);
        var (name, caller, shown) = (scope.Name, scope.Caller, form.Token);
        return form.SubmitAsync(
            async () =>
            {
                Task action = form.Required("deed") switch
                {
                    "pin" => pinning.PinAsync(
                        name,
                        form.WholeNumber("version"),
                        form.Required("reason"),
                        caller,
                        shown
                    ),
                    "unpin" => pinning.PinAsync(name, version: null, form.Required("reason"), caller, shown),
                    "propose" => pinning.ProposeAsync(
                        name,
                        form.WholeNumber("version"),
                        form.Required("reason"),
                        caller,
                        shown
                    ),
                    "approve" => pinning.ApproveAsync(
                        name,
                        form.WholeNumber("proposal"),
                        form["reason"],
                        caller,
                        shown
                    ),
                    "reject" => pinning.RejectAsync(name, form["reason"], caller, shown),
                    "end" => pinning.ProposeAsync(name, version: null, form.Required("approvalReason"), caller, shown),
                    "require" => admin.ChangeAsync(
                        name,
                        new SettingsRequest { RequireApproval = true, Reason = form.Required("approvalReason") },
                        caller,
                        shown
                    ),
                    _ => throw Fields.Missing("deed"),
                };
                await action;
                return Page.SeeOther(Links.Rule(DeploymentName.Parse(name)));
            },
            again => scope.ShowAsync(again, again.StaleSince is null ? null : VersionIn(again))
        );
    }

    private static long? VersionIn(Fields form) => form["version"] is null ? null : form.WholeNumber("version");

    /// <summary>What each of these routes works with.</summary>
    private sealed record Scope(
        string Name,
        HttpContext Context,
        Caller Caller,
        DeploymentRegistry Registry,
        PinPreviewer Previewer,
        PeopleStore People,
        Reporter Reporter,
        KeptBacktestStore Backtests,
        LogLines Log
    )
    {
        /// <param name="version">The one to compare with, unless a proposal waits; null for the newest.</param>
        public async Task<IResult> ShowAsync(Fields form, long? version)
        {
            // The proposal may have just been made on another replica.
            var deployment = await Registry.GetNewestAsync(Name, Caller);
            var now = deployment.Current;
            var policy = PolicyView.Of(deployment.Name, now, warnings: []);

            // Ending approval leaves the pin, but lets today's words and exploring take effect.
            var proposed = now.Proposal is { } waiting ? waiting.Detail.Version ?? now.PinnedVersion : version;
            var preview = await Previewer.PreviewAsync(deployment, proposed, Context.RequestAborted);
            var names = await People.NamesAsync(policy.Proposal is { } proposal ? [proposal.By] : []);
            var report = policy.Proposal?.Version is null
                ? null
                : await Reporter.ReportAsync(deployment, DaySpan.All, Context.RequestAborted);
            return Page.Of<RulePage, RulePage.Data>(
                new(
                    DeploymentView.Of(deployment),
                    ConcurrencyToken.Of(now),
                    policy,
                    preview,
                    names,
                    await Log.ExplainAsync(form, deployment)
                )
                {
                    ProposedRule = report?.ProposedRule,
                    Backtest = await KeptBacktest.FindAsync(Backtests, deployment),
                },
                form.Status
            );
        }
    }
}
