using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Planning;
using Cutpoint.Core.Sampling;
using static System.FormattableString;

namespace Cutpoint.Core.Replaying;

/// <summary>The verdict on cases that have no h. No learner can be judged on them.</summary>
internal static class PilotVerdict
{
    /// <param name="ofLearning">What the best learner gained; null if none ran.</param>
    public static Verdict Of(PilotPlan pilot, Sample sample, Estimate? ofLearning, IReadOnlyList<Finding> doubts)
    {
        var doubt = doubts.ElementAtOrDefault(0);
        var opening = doubt is null ? "" : $"Check the file first. {doubt.MessageTemplate}";
        var advice =
            $"For a pilot, ask where the model says {Figures.Percent(pilot.AskBetween[0])} to {Figures.Percent(pilot.AskBetween[1])}.";
        var gain =
            $"The file does not have {Slots.Of("h", "people's confidence")}, so it cannot show whether that would help.";
        var asked = $"People would be asked in {Figures.Percent(pilot.Share)} of the cases.";
        var caveats = VerdictWriter.Joined(
            ModelAlone(pilot, sample),
            Learning(ofLearning),
            StakesSummary.Sentence(sample.Stakes)
        );
        return new Verdict(
            Recommended: null,
            BeatsModel: false,
            VerdictWriter.Joined(opening, gain, advice, asked, Size(pilot), caveats)
        )
        {
            Brief = new(doubt is null ? advice : VerdictWriter.CheckFirst, gain, asked, Size(pilot), caveats),
        };
    }

    private static string ModelAlone(PilotPlan pilot, Sample sample)
    {
        var best = pilot.Threshold switch
        {
            < 0 => $"The best use of the model alone is {Slots.ActingOnAll}",
            >= 1 => $"The best use of the model alone is {Slots.ActingOnNone}",
            _ => $"The model's best threshold is {Figures.Percent(pilot.Threshold)}",
        };
        return $"{best}, at a break-even of {Figures.Percent(Millionths.ToDouble(sample.Settings.Utility.BreakEven))}.";
    }

    private static string Learning(Estimate? gain) =>
        gain switch
        {
            null => "",
            { Low: > 0 } => $"Learning it gained {gain.PerThousand()} over the break-even.",
            _ => "Learning it gained nothing clear.",
        };

    private static string Size(PilotPlan pilot) =>
        pilot.AnswersNeeded is null
            ? "An answer could change hardly any decision there, so check the costs first."
            : Invariant(
                $"If people can tell cases with the same score apart with an AUC of {PilotPlan.AssumedAuc}, a verdict will need about {pilot.AnswersNeeded:N0} answers with an outcome, in {pilot.CasesNeeded:N0} cases. "
            ) + "If they know less, it will need many more.";
}
