using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;

namespace Cutpoint.Features.Reports;

/// <summary>Warnings about the rule itself.</summary>
internal static class RuleWarnings
{
    /// <summary>The revisions differ little after so many outcomes.</summary>
    private const int FewOutcomes = 200;

    /// <param name="record">Null if it is not known yet.</param>
    public static IEnumerable<Finding> Of(Snapshot now, RecordSummary? record)
    {
        var moveOn = now.Settings.NewerLearner is { } newer
            ? $"Set \"learnerRevision\" to {newer.Revision}. Nothing is lost: the rule is learned again from the same outcomes."
            : null;
        Finding?[] warnings = [IgnoresModel(now, record, moveOn), Outdated(now, moveOn)];
        return warnings.OfType<Finding>();
    }

    private static Finding? IgnoresModel(Snapshot now, RecordSummary? record, string? moveOn)
    {
        var days = record?.Groups.Where(group => group.Day >= now.Calendar.FirstDay).ToList();
        var overall = days is null or []
            ? default
            : new ModelUse(
                default,
                days.Sum(day => day.Count),
                days.Min(day => day.LowestB),
                days.Max(day => day.HighestB)
            );

        // Under selective feedback a level's outcomes say nothing of the cases that it refuses.
        var seesAll = now.Settings.Learning.Feedback == FeedbackMode.Full;
        var levels =
            from level in now.Deciding.Policy.Levels
            where level.AllOutcomes.Count > 0 || overall.Cases < ModelUse.MinCases
            select seesAll && level.Outcomes.Count >= ModelUse.MinCases
                ? new ModelUse(level.Rule, level.Outcomes.Count, level.LowestB!.Value, level.HighestB!.Value)
                : overall with
                {
                    Rule = level.Rule,
                };
        return ModelUse.Warning(
            [.. levels],
            now.Deciding.Settings.Utility,
            moveOn is null ? "" : $" An old revision of the learner can cause this too. {moveOn}"
        );
    }

    private static Finding? Outdated(Snapshot now, string? moveOn) =>
        moveOn is not null && now.Outcomes < FewOutcomes
            ? new Finding(
                "learner_outdated",
                $"This deployment has revision {now.Settings.Learning.Kind.Revision} of the learner {now.Settings.Learning.Kind.Name}. "
                    + "While it has few outcomes, a single bad one can turn its rule into acting on every case.",
                moveOn
            )
            : null;
}
