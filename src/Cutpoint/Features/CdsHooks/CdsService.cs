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
internal sealed class CdsService(
    DeploymentRegistry registry,
    CaseLinker linker,
    Explainer explain,
    MissedCards missed,
    TimeProvider clock
)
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
        try
        {
            var settings = SettingsFor(deployment, call);
            var score = Prefetch.NewestScore(call, settings);
            var card = await CardAsync(
                deployment,
                call,
                score,
                await ChanceOfAsync(deployment, score, settings),
                caller,
                asked
            );
            return new CardList([
                score.IsVague
                    ? card with
                    {
                        Detail = $"{card.Detail} The score is dated only by its month or year, and may be old.",
                    }
                    : card,
            ]);
        }
        catch (NoCardException none)
        {
            await missed.AddAsync(deployment, none);
            return none.InnerException is { } refusal ? throw refusal : new CardList([]);
        }
    }

    private async Task<double> ChanceOfAsync(Deployment deployment, Score score, CdsHooksSettings settings)
    {
        var now = Timestamp.Of(clock);
        if (!score.IsCurrent)
            throw new NoCardException("not_current", "The newest score was withdrawn, cancelled or still to be made.");
        if (score.BestTime.Last < now - (settings.MaxAgeHours * TimeSpan.MicrosecondsPerHour))
            throw new NoCardException("too_old", $"The newest score was over {settings.MaxAgeHours} hours old.");
        if (score.BestTime.First > now + MaxLead)
            throw new NoCardException("in_the_future", "The newest score was dated over a day ahead.");

        var (chance, hasUnit) = score.Read(settings);
        if (
            !hasUnit
            && (await missed.ListAsync(deployment)).Items.Any(each => each.Reason == NoCardException.ScoreOverOne)
        )
        {
            throw new NoCardException(
                "scale_in_doubt",
                "An earlier score was over 1, so the scores seem to be percentages, and 0.8 may mean 0.8%. Set cdsHooks.percent, or clear these counts if that score was a mistake."
            );
        }
        return chance;
    }

    private async Task<Card> CardAsync(
        Deployment deployment,
        HookCall call,
        Score score,
        double b,
        Caller caller,
        HttpRequest asked
    )
    {
        var request = new CaseLinkRequest
        {
            Deployment = deployment.Name,
            Id = score.CaseId,
            B = b,
            Subject = SubjectNames.PseudonymOf(call.PatientId, deployment),
        };
        var (link, opened) = await linker.CreateAndOpenAsync(request, caller, asked);
        var words = deployment.Current.Settings.WordsInUse;
        if (await linker.AdviceForAsync(opened) is not { } answer)
            return Card.Asking(words, link.Url, opened);
        if (answer.Shown is false)
            return Card.Withholding(words, answer.Action, link.Url);

        var wasRescored = Millionths.FromProbability(answer.B, "b") != Millionths.FromProbability(b, "b");
        return Card.Advising(words, answer, explain(words.ForOthers, answer), wasRescored, link.Url);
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
            var settings => throw new NoCardException(
                "other_hook",
                $"The call was for the hook {UserText.Quote(call.Hook)}.",
                new InvalidInputException(
                    "hook",
                    $"This service is not for the hook {UserText.Quote(call.Hook)}.",
                    settings.Hook
                )
            ),
        };
}
