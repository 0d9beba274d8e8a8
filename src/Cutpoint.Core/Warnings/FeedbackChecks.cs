using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using static System.FormattableString;

namespace Cutpoint.Core.Warnings;

/// <summary>Warnings about which of the decided cases get outcomes.</summary>
internal static class FeedbackChecks
{
    private const double Few = 0.1;
    private const int MinExpectedOutcomes = 15;
    private const int MinCasesForSilence = 200;

    public static Finding? OnlyWhenActedOn(Inspection found)
    {
        if (found.Present.Settings.Feedback == FeedbackMode.Selective)
            return null;

        var (acted, refused) = (found.Survey.Acted, found.Survey.Refused);
        var expected = (double)refused.Cases * acted.WithOutcome / Math.Max(1, acted.Cases);
        if (Math.Min(expected, acted.WithOutcome) < MinExpectedOutcomes || refused.WithOutcome >= Few * expected)
            return null;

        return new Finding(
            "selective_feedback",
            Invariant(
                $"Outcomes arrive almost only for decisions {Slots.Of("act", "of 1")}: for {acted.WithOutcome:N0} of {acted.Cases:N0} cases {Slots.ActedOn}, but {refused.WithOutcome:N0} of {refused.Cases:N0} refused. {Slots.Of("full", "With \"feedback\": \"full\"")} the thresholds can then only rise."
            ),
            $"Report the outcomes of refused cases too. If they have none, {Slots.Of("selective", "set \"feedback\": \"selective\" on this deployment")}."
        );
    }

    public static Finding? Missing(Inspection found)
    {
        var sample = found.Present;
        var hasHorizon = sample.Calendar.Horizon is not null;
        var dueUntil = found.Today - found.Arrivals.UsualDelay;
        var due = found
            .Survey.Followed.Where(day => hasHorizon ? sample.Calendar.IsMature(day.Key) : day.Key <= dueUntil)
            .Aggregate(default(Coverage), (sum, day) => sum + day.Value);
        if (due.Cases < MinCasesForSilence || due.WithOutcome >= Few * due.Cases)
            return null;

        var slowness = hasHorizon ? "" : " If they take time, set \"horizonDays\".";
        return new Finding(
            "outcomes_missing",
            Invariant(
                $"Only {due.WithOutcome:N0} of the {due.Cases:N0} cases that should have an outcome have one, and Cutpoint cannot learn from the others."
            ),
            $"If the outcomes are known by now, check that the front end reports them, or upload them as a file of id and y.{slowness}"
        );
    }
}
