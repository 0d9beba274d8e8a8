using Cutpoint.Core.Learning;
using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Reports;

namespace Cutpoint.Hosts.Pages.Validating;

/// <summary>A deployment's report, with what it must be read against.</summary>
/// <param name="Deciding">The settings of the rule in use, which under a pin are not today's.</param>
public sealed record LiveReport(
    Report Report,
    DeploymentView Deployment,
    DeploymentView Deciding,
    IReadOnlyList<double> Thresholds,
    BreakEvenTable ByBreakEven,
    DateTime MadeAt
)
{
    public Dossier Dossier { get; init; } = Dossier.Empty;

    internal static LiveReport Of(Deployment deployment, Report report, Dossier dossier)
    {
        var deciding = deployment.Current.Deciding;
        return new LiveReport(
            report,
            DeploymentView.Of(deployment),
            DeploymentView.Of(deciding.Settings),
            deciding.Policy.Thresholds,
            deciding.ByBreakEven(),
            DateTime.UtcNow
        )
        {
            Dossier = dossier,
        };
    }
}
