using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Reports;

internal sealed class Reporter(SummaryStore summaries, WarningFinder warnings, DayKeeper days)
{
    private const string SelectiveCaveat =
        "Refused cases have no outcome, so what the model or the people would have won or lost on them is "
        + "not in these figures.";

    public async Task<Report> ReportAsync(Deployment deployment, DaySpan period, CancellationToken cancellation)
    {
        await days.TryKeepUpAsync(deployment);
        var now = deployment.Current;
        var whole = await RecordSummary.ReadAsync(summaries, deployment.Id, cancellation);
        var record = whole with { Groups = [.. whole.Groups.Where(group => period.Contains(group.Day))] };
        var volume = record.VolumeAt(now);
        var (version, evidence) = await EvidenceAsync(deployment, period, cancellation);
        var (alignment, misalignments) = Alignment.Of(evidence, now.Settings.Utility);

        return new Report(
            deployment.Name,
            PolicyVersion: version,
            Interactions: volume.All.Cases,
            Imported: volume.Imported.Cases,
            Outcomes: volume.All.WithOutcome,
            Pending: volume.All.Pending,
            OldestPendingAt: volume.OldestPendingAt is { } at ? Timestamp.ToUtc(at) : null,
            Warnings: [.. await warnings.OfThePresentAsync(deployment, whole, cancellation), .. misalignments],
            Performance: await PerformanceAsync(now, volume, period, cancellation),
            PerformanceCaveat: now.Settings.Learning.Feedback == FeedbackMode.Selective ? SelectiveCaveat : null,
            Alignment: alignment,
            Calibration: Calibration.Of(evidence),
            Cases: CaseAges.Of(record, now),
            From: period.From == DaySpan.All.From ? null : DateOnly.FromDayNumber(period.From),
            To: period.To == DaySpan.All.To ? null : DateOnly.FromDayNumber(period.To),
            Months: MonthView.All(volume)
        );
    }

    private async Task<Performance> PerformanceAsync(
        Snapshot now,
        Volume volume,
        DaySpan period,
        CancellationToken cancellation
    )
    {
        var scored = volume.Of(group => group.Decision is not null && now.Calendar.IsMature(group.Day));
        var meter = new PerformanceMeter(now.Settings.Utility, scored.WithOutcome);
        var cases = summaries.DecidedWithOutcomes(now.Head.DeploymentId, now.Calendar, period, cancellation);
        await foreach (var (b, decision, action, y) in cases)
            meter.Add(b, decision, action, y);
        return meter.Result;
    }

    /// <summary>Without a period, what the learner has counted.</summary>
    private async Task<(long Version, Evidence Evidence)> EvidenceAsync(
        Deployment deployment,
        DaySpan period,
        CancellationToken cancellation
    )
    {
        var now = deployment.Current;
        var levels = now.Settings.Levels;
        if (period == DaySpan.All)
        {
            return await deployment.ReadLedgerAsync(ledger =>
                (ledger.Version, Evidence.Of(levels, ledger.Learner.Counts))
            );
        }

        var outcomes = new CountBatch();
        await foreach (
            var (level, b, y, count) in summaries.Outcomes(deployment.Id, now.Calendar, period, cancellation)
        )
        {
            outcomes.Add(level, b, y ? new Tally(0, count) : new Tally(count, 0));
        }
        return (now.Version, Evidence.Of(levels, new Counts(levels.Count, now.Settings.Utility, outcomes)));
    }
}
