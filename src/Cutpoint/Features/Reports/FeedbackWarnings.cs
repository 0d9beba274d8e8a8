using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Reports;

/// <summary>Warnings about which cases get outcomes.</summary>
internal static class FeedbackWarnings
{
    private const double Few = 0.1;
    private const int MinExpectedOutcomes = 15;
    private const int MinCasesForSilence = 200;

    /// <param name="volume">Null if it is not known yet.</param>
    public static IEnumerable<Finding> Of(LearnerSettings settings, Volume? volume)
    {
        var selective = settings.Feedback == FeedbackMode.Selective;
        if (selective && settings.ExplorationRate == 0)
        {
            yield return new Finding(
                "no_exploration",
                "Exploration is off, so a threshold that is too high comes down only through other levels' "
                    + "outcomes and people who act against it.",
                "If you can afford to act on a few cases below the threshold, set \"explorationRate\" above 0."
            );
        }

        if (volume is null)
            yield break;

        var acted = volume.OfOnes + volume.ActedOnZeros;
        var refused = volume.OfZeros - volume.ActedOnZeros;
        var expected = (double)refused.Cases * acted.WithOutcome / Math.Max(1, acted.Cases);
        if (
            !selective
            && Math.Min(expected, acted.WithOutcome) >= MinExpectedOutcomes
            && refused.WithOutcome < Few * expected
        )
        {
            yield return new Finding(
                "selective_feedback",
                "Outcomes arrive almost only for decisions of 1: "
                    + $"for {acted.WithOutcome:N0} of {acted.Cases:N0} cases acted on, but {refused.WithOutcome:N0} "
                    + $"of {refused.Cases:N0} refused. With \"feedback\": "
                    + "\"full\" the thresholds can then only rise.",
                "Report the outcomes of refused cases too. If they have none, set \"feedback\": "
                    + "\"selective\" on this deployment."
            );
        }

        var due = selective ? acted : acted + refused;
        if (due.Cases >= MinCasesForSilence && due.WithOutcome < Few * due.Cases)
        {
            yield return new Finding(
                "outcomes_missing",
                $"Only {due.WithOutcome:N0} of the {due.Cases:N0} cases that should get an outcome have one, "
                    + "and a pending case teaches nothing.",
                "If the outcomes are known by now, check that the front end reports them, or upload them as "
                    + "a file of id and y."
            );
        }
    }
}
