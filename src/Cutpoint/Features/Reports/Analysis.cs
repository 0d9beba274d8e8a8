using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Planning;
using Cutpoint.Core.Randomising;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Core.Warnings;
using Cutpoint.Core.Watching;
using Cutpoint.Deployments;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Reports;

/// <summary>All that is measured on one reading of a deployment's record.</summary>
internal sealed class Analysis
{
    private const string SelectiveCaveat =
        "Refused cases have no outcome, so a comparison on the cases with one would mislead. "
        + "Use the comparisons under \"evidence\", which cover all decided cases.";

    private const string CohortCaveat =
        "Some cases were lost to follow-up or share a subject, and these figures do not allow for that. "
        + "Use the comparisons under \"evidence\", which do.";

    private readonly Deployment deployment;
    private readonly CaseSpool record;
    private readonly Snapshot now;
    private readonly DaySpan period;
    private readonly int today;
    private readonly Sample sample;

    /// <summary>The period's cases, also those from before learnFrom.</summary>
    private readonly Sample whole;

    public Analysis(Deployment deployment, CaseSpool record, Snapshot now, DaySpan period, int today)
    {
        (this.deployment, this.record, this.now, this.period, this.today) = (deployment, record, now, period, today);
        sample = new Sample(record, now.Settings.Levels, now.Scoring, now.Calendar, period);
        whole =
            sample.Days == period ? sample : sample.Under(now.Scoring, now.Calendar with { FirstDay = 0 }).Over(period);
    }

    public CaseCounts Counts => field ??= new CaseCounts(whole);

    public async Task<List<Finding>> WarningsAsync()
    {
        var designEffect = sample.Over(DaySpan.All).DesignEffectOfSubjects;
        var drift = await deployment.ReadProjectionAsync(projection => Drift.In(projection.Casebook, designEffect));
        var rule = new RuleInUse(now.Deciding.Policy, now.Deciding.Settings.Learning);
        var found = new Inspection(sample, rule, today)
        {
            Live = new LiveState(IsPinned: now.Pinned is not null, drift),
            Groups = record.Groups,
        };
        return await DedicatedThread.RunAsync(() => Catalogue.Inspect(found, Places.Report));
    }

    public async Task<Report> ReportAsync()
    {
        var proposed = now.Proposal?.Detail.Version is { } number ? await deployment.RebuildAsync(number) : null;

        // Two halves of about equal work. More threads would keep decisions waiting on a small machine.
        var judging = DedicatedThread.RunAsync(Judge);
        var measuring = MeasureAsync(proposed);
        await Task.WhenAll(judging, measuring);
        var (evidence, asking) = await judging;
        var counts = Counts;
        var measured = await measuring;

        var caveat = Caveat();
        var asked = SampleView.Of(whole);
        return new Report(
            deployment.Name,
            now.Version,
            Interactions: whole.Count,
            counts.Imported,
            Outcomes: counts.WithOutcome,
            Pending: whole.Count - counts.WithOutcome,
            OldestPendingAt: counts.OldestPendingAt is { } at ? Timestamp.ToUtc(at) : null,
            measured.Warnings,
            caveat is null
                ? measured.Performance
                : measured.Performance with
                {
                    AgainstModel = null,
                    AgainstPeople = null,
                    LeadOverModel = [],
                },
            caveat,
            measured.Alignment,
            measured.Calibration,
            counts.Ages,
            asked.From,
            asked.To,
            counts.Months,
            evidence,
            measured.Ranges,
            measured.Auc
        )
        {
            Sample = SampleView.Of(sample),
            FixedRule = measured.InUse,
            ProposedRule = measured.Proposed,
            Blind = counts.Blind,
            Answers = counts.Answers,
            WithoutH = RuleWithoutH.Of(now.Deciding.Policy, sample.Evidence, now.Deciding.Settings.Utility),
            Asking = asking,
            Trial = Trial.Of(whole),
            Subjects = whole.SubjectCount,
            FollowUp = FollowUpView.Of(sample),
        };
    }

    private static Performance PerformanceOf(Sample sample)
    {
        var decided = sample.Cases.Where(each => each is { Scored: not null, Case.Decision: not null });
        var meter = new PerformanceMeter(sample.Settings.Utility, decided.LongCount());
        foreach (var (each, y, _, _, _) in decided)
            meter.Add(each.B, each.Decision!.Value, each.Action, y!.Value, each.Stakes, each.Value);
        return meter.Result;
    }

    private (LiveEvidence, List<AskingChoice>?) Judge()
    {
        var (evidence, folds) = LiveJudge.Judge(sample, record.Groups);
        return (evidence, AskingChoice.AllOf(sample, folds));
    }

    private async Task<Measured> MeasureAsync(Snapshot? proposed)
    {
        var warnings = await WarningsAsync();
        return await DedicatedThread.RunAsync(() =>
            new Measured(
                warnings,
                PerformanceOf(sample),
                sample.Alignment.Figures,
                Calibration.Of(sample.Evidence),
                ThresholdRange.AllOf(sample.Evidence, now.Deciding.Policy.Thresholds, now.Deciding.Settings.Utility),
                AucView.Of(sample),
                Fixed(now.Deciding),
                Fixed(proposed)
            )
        );
    }

    /// <summary>Why the plain comparisons would mislead; null if they would not.</summary>
    private string? Caveat()
    {
        if (sample.Settings.Feedback == FeedbackMode.Selective)
            return SelectiveCaveat;

        return sample.FollowUp.Lost > 0 || sample.DesignEffect > 1 ? CohortCaveat : null;
    }

    /// <summary>A version's thresholds, at its own costs and on the cases that it could have learned from.</summary>
    private FixedRule? Fixed(Snapshot? rule)
    {
        if (rule is not { Outcomes: > 0 })
            return null;

        bool WasKnown(Case each) =>
            each.Decision is null ? each.Day <= Moment.DayOf(rule.Time) : each.DecidedAt <= rule.Time;

        var (settings, calendar) = (rule.Settings.Learning, now.Calendar with { FirstDay = rule.Calendar.FirstDay });
        var known =
            period == DaySpan.All && record.All(WasKnown)
                ? sample.Under(settings, calendar)
                : new Sample(record.Where(WasKnown), sample.Levels, settings, calendar);
        return FixedRuleJudge.Judge(known, record.Groups, rule.Policy);
    }

    private sealed record Measured(
        List<Finding> Warnings,
        Performance Performance,
        Alignment Alignment,
        Calibration Calibration,
        IReadOnlyList<ThresholdRange> Ranges,
        AucView Auc,
        FixedRule? InUse,
        FixedRule? Proposed
    );
}
