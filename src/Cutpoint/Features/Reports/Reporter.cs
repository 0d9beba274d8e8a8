using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Reports;

/// <summary>The diagnostics of a replay on live data, and what the decisions really made have earned.</summary>
/// <param name="Interactions">All cases on record, imported ones included.</param>
/// <param name="Pending">Cases without an outcome.</param>
/// <param name="Performance">At today's utility. Imported cases are not in it: nothing was decided for them. Nor are young ones.</param>
/// <param name="Cases">Null without a horizon.</param>
public sealed record Report(
    string Deployment,
    long PolicyVersion,
    long Interactions,
    long Imported,
    long Outcomes,
    long Pending,
    DateTime? OldestPendingAt,
    IReadOnlyList<Finding> Warnings,
    Performance Performance,
    string? PerformanceCaveat,
    Alignment Alignment,
    Calibration Calibration,
    CaseAges? Cases
);

internal sealed class Reporter(InteractionStore interactions, DayKeeper days)
{
    private const string SelectiveCaveat =
        "Refused cases have no outcome, so what the model or the people would have won or lost on them is "
        + "not in these figures.";

    public async Task<Report> ReportAsync(Deployment deployment, CancellationToken cancellation)
    {
        var now = deployment.Current;
        var settings = now.Settings;
        var record = await RecordSummary.ReadAsync(interactions, deployment.Id, cancellation);
        var volume = record.VolumeAt(now);

        var scored = volume.Of(group => group.Decision is not null && now.Calendar.IsMature(group.Day));
        var meter = new PerformanceMeter(settings.Utility, scored.WithOutcome);
        await foreach (
            var (b, decision, action, y) in interactions.DecidedWithOutcomes(deployment.Id, now.Calendar, cancellation)
        )
        {
            meter.Add(b, decision, action, y);
        }

        var (version, evidence) = await deployment.ReadCasesAsync(
            (version, learner) => (version, Evidence.Of(settings.Levels, learner.Counts))
        );
        var (alignment, misalignments) = Alignment.Of(evidence, settings.Utility);
        Finding?[] warnings = [.. FeedbackWarnings.Of(now, record, days.Today), .. misalignments, meter.Drift];

        return new Report(
            deployment.Name,
            PolicyVersion: version,
            Interactions: volume.All.Cases,
            Imported: volume.Imported.Cases,
            Outcomes: volume.All.WithOutcome,
            Pending: volume.All.Pending,
            OldestPendingAt: volume.OldestPendingAt is { } at ? Timestamp.ToUtc(at) : null,
            Warnings: [.. warnings.OfType<Finding>()],
            Performance: meter.Result,
            PerformanceCaveat: settings.Learning.Feedback == FeedbackMode.Selective ? SelectiveCaveat : null,
            Alignment: alignment,
            Calibration: Calibration.Of(evidence),
            Cases: CaseAges.Of(record, now)
        );
    }
}
