using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Timing;
using Cutpoint.Core.Watching;
using Cutpoint.Deployments;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Reports;

/// <summary>Finds the warnings about a deployment as it is now.</summary>
internal sealed class WarningFinder(SummaryStore summaries, DayRollover days)
{
    /// <summary>If only the cases with an outcome share one b, the fault is in the feedback, which has its own warnings.</summary>
    public static IEnumerable<Finding> Doubts(Evidence evidence, Inputs inputs, double? meanH) =>
        Plausibility
            .Doubts(evidence, meanH)
            .Where(doubt => !(doubt.Code == Plausibility.Uninformative && evidence.Pooled.Count == 1 && inputs.Varies));

    /// <summary>All but those about a numeric h, which only a report reads. It allows for no subjects or lost cases.</summary>
    public async Task<List<Finding>> AllWarningsAsync(Deployment deployment, CancellationToken cancellation)
    {
        var now = deployment.Current;
        var record = await RecordSummary.ReadAsync(summaries, deployment.Id, cancellation);
        var learning = DaySpan.All with { From = now.Calendar.FirstDay };
        var inputs = await summaries.InputsAsync(deployment.Id, learning, cancellation);
        var evidence = await deployment.EvidenceAsync();
        return
        [
            .. Doubts(evidence, inputs, meanH: null),
            .. await OfThePresentAsync(deployment, now, record, inputs),
            .. Alignment.Of(evidence, now.Settings.Utility).Warnings,
        ];
    }

    /// <summary>Those that cannot be asked of a past period.</summary>
    public async Task<List<Finding>> OfThePresentAsync(
        Deployment deployment,
        Snapshot now,
        RecordSummary record,
        Inputs inputs
    )
    {
        List<Finding> ofFeedback = [.. FeedbackWarnings.Of(now, record, days.Today)];
        var drift = Drift.CanBeJudged(now.Calendar.Horizon, ofFeedback)
            ? await deployment.ReadProjectionAsync(projection => Drift.In(projection.Casebook, record.DesignEffect))
            : null;
        List<Finding?> warnings = [.. RuleWarnings.Of(now, record), .. ofFeedback];
        warnings.Add(drift?.ToFinding(now.Deciding.Policy, now.Settings.Learning, isPinned: now.Pinned is not null));
        warnings.Add(inputs.Warning(record.DesignEffect));
        return [.. warnings.OfType<Finding>()];
    }
}
