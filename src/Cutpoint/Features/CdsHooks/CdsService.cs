using System.Security.Cryptography;
using System.Text;
using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Features.CaseLinks;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.CdsHooks;

/// <param name="Id">The deployment's name.</param>
/// <param name="Prefetch">FHIR queries, whose results must come with each call.</param>
internal sealed record ServiceDescription(
    string Hook,
    string Id,
    string Title,
    string Description,
    IReadOnlyDictionary<string, string> Prefetch,
    string UsageRequirements
);

internal sealed record Discovery(IReadOnlyList<ServiceDescription> Services);

/// <summary>Answers a record system with a link for the patient's newest score. A call stores a case only if it is not asked about.</summary>
internal sealed class CdsService(DeploymentRegistry registry, CaseLinker linker, Explainer explain, TimeProvider clock)
{
    /// <summary>A score that has only its local day can seem to be from tomorrow.</summary>
    private const long MaxLead = TimeSpan.MicrosecondsPerDay;

    public Discovery Discover(Caller caller) =>
        new([
            .. from deployment in registry.All
            let now = deployment.Current
            let settings = now.Settings with
            {
                CdsHooks = now.CdsHooks,
            }
            where caller.MayUse(deployment.Name) && settings.CdsHooks is not null
            select new ServiceDescription(
                settings.CdsHooks!.Hook,
                deployment.Name,
                Title: $"Cutpoint: {deployment.Name}",
                Description: $"{settings.Description} Asks for the clinician's own view, and then shows the model's and a recommendation.".TrimStart(),
                Prefetch.TemplatesFor(settings.CdsHooks),
                $"The prefetch is required. {settings.CdsHooks.Requirements(settings.WordsInUse)} Do not show the score elsewhere before the clinician has answered."
            ),
        ]);

    public async Task<CardList> CallAsync(string name, HookCall call, Caller caller, HttpRequest asked)
    {
        var deployment = await registry.GetAsync(name, caller);
        var settings = SettingsFor(deployment, call);
        if (
            Prefetch.NewestScore(call, settings) is not { IsCurrent: true } score
            || !IsFresh(score, settings)
            || score.Chance(settings) is not { } b
        )
        {
            return new CardList([]);
        }

        var request = new CaseLinkRequest
        {
            Deployment = deployment.Name,
            Id = score.CaseId,
            B = b,
            Subject = PseudonymOf(call.PatientId, deployment),
        };
        var (link, opened) = await linker.CreateAndOpenAsync(request, caller, asked);
        var words = deployment.Current.Settings.WordsInUse;
        if (await linker.AdviceForAsync(opened) is not { } answer)
            return new CardList([Card.Asking(words, link.Url, opened)]);
        if (answer.Shown is false)
            return new CardList([Card.Withholding(words, answer.Action, link.Url)]);

        var wasRescored = Millionths.FromProbability(answer.B, "b") != Millionths.FromProbability(b, "b");
        return new CardList([Card.Advising(words, answer, explain(words, answer), wasRescored, link.Url)]);
    }

    private static CdsHooksSettings SettingsFor(Deployment deployment, HookCall call) =>
        deployment.Current.CdsHooks switch
        {
            null => throw new RefusedException(
                ErrorCode.UnknownDeployment,
                $"The deployment '{deployment.Name}' is not offered by CDS Hooks. Give it the setting cdsHooks.",
                "deployment",
                "an id that GET /cds-services lists"
            ),
            var settings when settings.Hook == call.Hook => settings,
            var settings => throw new InvalidInputException(
                "hook",
                $"This service is not for the hook {UserText.Quote(call.Hook)}.",
                settings.Hook
            ),
        };

    /// <summary>It tells one patient's cases from another's, so that no id of a patient is stored.</summary>
    private static string PseudonymOf(string patientId, Deployment deployment) =>
        Convert.ToHexStringLower(
            HKDF.DeriveKey(
                HashAlgorithmName.SHA256,
                deployment.Secret,
                16,
                info: Encoding.UTF8.GetBytes($"patient {patientId}")
            )
        );

    private bool IsFresh(Score score, CdsHooksSettings settings)
    {
        var now = Timestamp.Of(clock);
        return score.Time.Last >= now - (settings.MaxAgeHours * TimeSpan.MicrosecondsPerHour)
            && score.Time.First <= now + MaxLead;
    }
}
