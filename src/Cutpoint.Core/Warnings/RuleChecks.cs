using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Warnings;

/// <summary>Warnings about the rule itself.</summary>
internal static class RuleChecks
{
    /// <summary>Fewer say too little of the range of b, or of which levels are in use.</summary>
    private const int MinCases = 30;

    /// <summary>The revisions differ little after so many outcomes.</summary>
    private const int FewOutcomes = 200;

    public static Finding? IgnoresModel(Inspection found)
    {
        if (found.Rule is not { } rule)
            return null;

        var ranges = found.Survey.Ranges;
        var overall = ranges.Aggregate((a, b) => a + b);
        var hasFew = overall.Cases < MinCases;
        var fallback = hasFew ? new RangeOfB(overall.Cases, 0, Millionths.One) : overall;
        var typical = found.Present.Stakes?.Typical ?? default;
        var inUse = (
            from level in Enumerable.Range(0, rule.Policy.Levels.Count).Append(Levels.WithoutH)
            where rule.Policy.OutcomesFor(level) > 0 || (hasFew && level != Levels.WithoutH)
            select (
                Rule: rule.Policy.RuleFor(level, typical),
                Range: ranges[level].Cases < MinCases ? fallback : ranges[level]
            )
        ).ToList();
        var model = new Rule(rule.Settings.Utility.BreakEvenAt(typical));
        if (inUse.Exists(level => level.Range.Splits(level.Rule)) || !inUse.Exists(level => level.Range.Splits(model)))
            return null;

        var accepting = inUse.Count(level => level.Rule.Accepts(level.Range.Lowest));
        var effect = accepting switch
        {
            0 => $"comes to {Slots.ActingOnNone}",
            _ when accepting == inUse.Count => $"comes to {Slots.ActingOnAll}",
            _ => $"goes by {Slots.Of("h", "the person's level")} alone",
        };
        var remedy = MovingOn(found) is { } how ? $" An old revision of the learner can cause this too. {how}" : "";
        return new Finding(
            "rule_ignores_model",
            $"The rule ignores the model: whatever the model says, it {effect}. The model alone would act on some cases and not on others.",
            $"Check the costs, the scale of the score and the coding of the outcomes before you follow it.{remedy}"
        );
    }

    public static Finding? Outdated(Inspection found) =>
        MovingOn(found) is { } how && found.Present.Scored < FewOutcomes
            ? new Finding(
                "learner_outdated",
                $"This deployment has revision {found.Present.Settings.Kind.Revision} of the learner {found.Present.Settings.Kind.Name}. "
                    + $"While it has few outcomes, a single bad one can turn its rule into {Slots.ActingOnAll}.",
                how
            )
            : null;

    public static Finding? NoExploration(Inspection found) =>
        found.Rule?.Settings is { Feedback: FeedbackMode.Selective, ExplorationRate: 0 }
            ? new Finding(
                "no_exploration",
                "Exploration is off. If a threshold is too high, the cases below it get no outcomes that could show this, "
                    + "unless people overrule it or other levels show the same.",
                "If you can afford to act on a few cases below the threshold, set \"explorationRate\" above 0."
            )
            : null;

    private static string? MovingOn(Inspection found) =>
        found.Rule is not null && found.Present.Settings.Kind.NewerFor(found.Present.Levels) is { } newer
            ? Slots.Of("revise", $"Set \"learnerRevision\" to {newer.Revision}")
                + ". Nothing is lost: the rule is learned again from the same outcomes."
            : null;
}
