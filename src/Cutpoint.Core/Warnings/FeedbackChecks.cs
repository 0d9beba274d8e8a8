using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Randomising;
using static System.FormattableString;

namespace Cutpoint.Core.Warnings;

/// <summary>Warnings about how the outcomes depend on what was decided.</summary>
internal static class FeedbackChecks
{
    public const string SelectiveCode = "selective_feedback";
    public const string ChangedCode = "acting_changes_outcome";

    private const double Few = 0.1;
    private const int MinExpectedOutcomes = 15;
    private const int MinCasesForSilence = 200;

    private static string ChooseSelective =>
        Slots.Of("selective", "set \"feedback\": \"selective\" on this deployment");

    public static Finding? OnlyWhenActedOn(Inspection found)
    {
        if (found.Present.Settings.Feedback == FeedbackMode.Selective)
            return null;

        var (acted, refused) = (found.Survey.Acted, found.Survey.Refused);
        var expected = (double)refused.Cases * acted.WithOutcome / Math.Max(1, acted.Cases);
        if (Math.Min(expected, acted.WithOutcome) < MinExpectedOutcomes || refused.WithOutcome >= Few * expected)
            return null;

        return new Finding(
            SelectiveCode,
            Invariant(
                $"Outcomes arrive almost only for decisions {Slots.Of("act", "of 1")}: for {acted.WithOutcome:N0} of {acted.Cases:N0} cases {Slots.ActedOn}, but {refused.WithOutcome:N0} of {refused.Cases:N0} refused. {Slots.Of("full", "With \"feedback\": \"full\"")} the thresholds can then only rise."
            ),
            $"Report the outcomes of refused cases too. If they have none, {ChooseSelective}."
        );
    }

    /// <summary>Verification bias: whatever led to acting then proves itself right.</summary>
    public static Finding? FoundOnlyWhenActedOn(Inspection found)
    {
        Finding? Warning(SplitOutcomes outcomes, string others, string effect, string advice) =>
            Hidden(outcomes, others, found.Present.DesignEffect) is { } problem
                ? new Finding(SelectiveCode, $"{problem} {effect}", advice)
                : null;

        var isSelective = found.Present.Settings.Feedback == FeedbackMode.Selective;
        var checkHowFound =
            $"Check how the outcome is found. If a refused case cannot have one, give it none, and {ChooseSelective}.";
        var live = isSelective
            ? Warning(
                found.Survey.DecidedByAction,
                $"{Slots.ActedOn} against the advice",
                "If those are heard of only when they end one way, the thresholds move too far.",
                "Report the action of such a case when it is taken, and its outcome whichever it is."
            )
            : Warning(
                found.Survey.DecidedByAction,
                Slots.NotActedOn,
                $"If it is looked for only in cases {Slots.ActedOn}, the advice proves itself right, and its gain is not real.",
                checkHowFound
            );
        return live
            ?? Warning(
                found.Survey.ImportedByAction,
                Slots.NotActedOn,
                $"If it was looked for only in cases {Slots.ActedOn}, people prove themselves right, and no gain shown here is real.",
                isSelective
                    ? "A row with an empty action counts as acted on. If it was not, give it the action 0 and no outcome."
                    : checkHowFound
            );
    }

    /// <summary>Only a trial can show it. A learner takes an outcome that acting prevented for a false alarm.</summary>
    public static Finding? ChangedByActing(Trial? newest)
    {
        var stretches = newest?.Earlier.Prepend(newest) ?? [];
        if (stretches.FirstOrDefault(each => each.RatesDiffer) is not { } trial)
            return null;

        return new Finding(
            ChangedCode,
            $"Acting changes the outcome, or how it is found. In the trial, {Figures.Percent(trial.Shown.Rate!.Value)} have the outcome {Slots.Outcome(true)} where the advice was shown, and {Figures.Percent(trial.Withheld.Rate!.Value)} where it was withheld. "
                + "The rule then learns the effect of its own advice, and only the trial says what that advice gains.",
            "Decide by a pinned rule that was learned before the advice was followed. Check that the costs count the outcome itself, or a case that was saved is scored as a false alarm."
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

    private static string? Hidden(SplitOutcomes outcomes, string which, double designEffect) =>
        Hidden(outcomes, which, designEffect, y: true) ?? Hidden(outcomes, which, designEffect, y: false);

    private static string? Hidden(SplitOutcomes outcomes, string which, double designEffect, bool y)
    {
        var (acted, others) = (outcomes.With, outcomes.Without);
        var enough = MinExpectedOutcomes * designEffect;
        var isHidden = others.Expected(y) >= enough && others.Observed(y) < Few * others.Expected(y);
        var isFound = acted.Observed(y) >= Math.Max(enough, acted.Expected(y) / 2);
        return isHidden && isFound
            ? Invariant(
                $"The model expects the outcome {Slots.Outcome(y)} in {others.Expected(y):N0} of the {others.Outcomes.Count:N0} cases {which}, but it was found in {others.Observed(y):N0}."
            )
            : null;
    }
}
