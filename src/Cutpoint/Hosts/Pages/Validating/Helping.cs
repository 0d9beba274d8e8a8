using Cutpoint.Core;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Randomising;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Sampling;
using Cutpoint.Features.Reports;
using Cutpoint.Hosts.Pages.Wording;

namespace Cutpoint.Hosts.Pages.Validating;

/// <summary>
/// "Is it helping?", for every page that asks. What the advice would gain, what people's actions gained, and what a trial
/// shows are three things, and are said apart.
/// </summary>
internal sealed class Helping(Report report, Say say)
{
    public const string OneSided =
        "The reported actions are all of one kind, such as acting or overruling, and are no fair sample.";

    private const string Model = "following the model alone";
    private const string IfFollowed = "It would, if people follow it";

    /// <summary>With true for good news and false for bad.</summary>
    public (string Text, bool? IsGood) Answer =>
        AtFaceValue switch
        {
            (_, true) when IsInDoubt => ("Yes, if the data are right", null),
            (IfFollowed, _) when IsInDoubt => ("It would, if the data are right and people follow it", null),
            var answer => answer,
        };

    /// <summary>Those that there is something to say of, the strongest evidence first.</summary>
    public IEnumerable<(string Name, string Text)> Lines
    {
        get
        {
            if (report.Trial is { } trial)
                yield return ("What the trial shows", Of(trial));
            yield return ("What the advice would have gained", OfAdvice);
            if (Evidence.Actions is { } actions && Advice is not null)
                yield return ("What people's actions gained", Of(actions));
            if (Evidence.Withheld is { } withheld && Advice is not null)
                yield return ("What it would have gained where it was withheld", OfWithheld(withheld));
        }
    }

    private (string Text, bool? IsGood) AtFaceValue =>
        (report.Trial?.Difference, Advice, Actions) switch
        {
            ({ High: < 0 }, _, _) => ("No, the trial shows harm", false),
            (_, _, { High: < 0 }) when report.Trial?.Difference?.Low is not > 0 => ("No, people's actions lose", false),
            ({ Low: > 0 }, _, _) => ("Yes, the trial shows it", true),
            (_, null, _) => ("Too early to tell", null),
            (_, { High: < 0 }, _) => ("No, the advice does harm", false),
            (not null, _, _) => ("The trial cannot tell yet", null),
            (_, { Low: > 0 }, null) => (IfFollowed, null),
            (_, { Low: > 0 }, _) when IsOverruled => ("It would, but it is overruled", false),
            (_, { Low: > 0 }, { Low: > 0 }) => ("Yes", true),
            (_, { Mean: null }, _) => ("Cannot be known yet", null),
            _ => ("Not clearly", null),
        };

    private LiveEvidence Evidence => report.Evidence;

    private Gain? Advice => Evidence.Standings is [var ours, ..] ? ours.AgainstModel : null;

    private Gain? Actions => Evidence.Actions is { AreMostKnown: true } known ? known.AgainstModel : null;

    private bool IsOverruled =>
        report.Warnings.Any(warning => warning.Code == Core.Warnings.PeopleChecks.OverruledCode);

    private bool IsInDoubt => report.Warnings.Any(Core.Warnings.Catalogue.IsDoubt);

    private string OfAdvice =>
        (Advice, Evidence.YoungAgainstModel) switch
        {
            ({ } gain, _) => Joined(
                say.Comparison(gain, Model),
                gain is { Mean: not null, Low: <= 0, High: > 0 } ? VerdictWriter.Outlook(Evidence.CasesNeeded) : null,
                StakesSummary.Sentence(report.Sample!.Stakes)
            ),
            (_, { } young) =>
                $"It is too early to say whether the recommendations help: none of the {Figures.Count(young.Cases, "advised case")} is mature.",
            _ => "Nothing can be said yet of whether the recommendations help: Cutpoint has advised on no case here.",
        };

    public string Of(Trial trial)
    {
        if (trial.Difference is not { } difference)
            return "Nothing yet: each arm needs mature cases with an action and an outcome.";
        var isMostlyMissing = trial.WidenedBy > (difference.High - difference.Low) / 4;
        var judgement = difference switch
        {
            { Low: > 0 } => "Showing the advice clearly helps.",
            { High: < 0 } => "Showing the advice clearly does harm.",
            _ when isMostlyMissing => "Too many actions or outcomes are missing to tell.",
            _ => $"Chance could explain that. {VerdictWriter.Outlook(trial.CasesNeeded)}",
        };
        var cases = Figures.Count(trial.Shown.Mature + trial.Withheld.Mature, "case");
        return $"Over {cases}, people's actions gained {say.Filled(difference.PerThousand())} where the advice was shown, against where it was withheld. {judgement}{OfRates(trial)}";
    }

    private string OfRates(Trial trial) =>
        trial.RatesDiffer
            ? $" The outcome “{say.Yes}” is clearly {(trial.Shown.Rate > trial.Withheld.Rate ? "more common" : "rarer")} with the advice: "
                + $"{Figures.Percent(trial.Shown.Rate!.Value)} against {Figures.Percent(trial.Withheld.Rate!.Value)}."
            : "";

    private static string Joined(params string?[] sentences) => string.Join(' ', sentences.OfType<string>());

    private static string? Unknown(ActionEvidence actions) =>
        actions switch
        {
            { Unknown: 0 } => null,
            { AgainstModel: null } => Joined(
                $"That is unknown: no action was reported for {Figures.Count(actions.Unknown, "case")}.",
                actions.IsOneSided ? OneSided : null
            ),
            _ => $"For {Figures.Count(actions.Unknown, "other case")} it is unknown, because no action was reported.",
        };

    private string Of(ActionEvidence actions) =>
        Joined(
            actions.AgainstModel is { } gain ? say.Comparison(gain, Model) : null,
            actions is { AgainstModel: null, Unknown: 0 }
                ? "None of the cases where the advice was shown is mature."
                : null,
            Unknown(actions),
            Evidence.Overruling is { } overruling && !actions.IsOneSided ? Of(overruling) : null
        );

    private static string Of(Overruling overruling) =>
        Joined(
            $"People followed the advice in {Figures.Percent(1 - overruling.Rate.Mean)} of {Figures.Count(overruling.Cases, "case")}.",
            overruling.PersonRight + overruling.AdviceRight == 0
                ? null
                : $"Where they did not, they were right in {overruling.PersonRight:N0} and the advice in {overruling.AdviceRight:N0}."
        );

    private string OfWithheld(ActionEvidence withheld) =>
        Joined(
            withheld.AdviceAgainstActions is { } gain ? say.Comparison(gain, "what people did without it") : null,
            withheld is { AgainstModel: null, Unknown: 0 } ? "None of those cases is mature." : null,
            Unknown(withheld)
        );
}
