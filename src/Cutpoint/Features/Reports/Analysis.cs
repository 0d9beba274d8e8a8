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
    private readonly CaseRecord record;
    private readonly Dictionary<string, CaseSpool> byModel;
    private readonly Snapshot now;
    private readonly DaySpan period;
    private readonly int today;

    /// <summary>The cases that the deciding model has scored, with its scores. Until a switch, the same as the next.</summary>
    private readonly Sample sample;

    /// <summary>The cases with the scores that they were decided with.</summary>
    private readonly Sample advised;

    /// <summary>The period's cases, also those from before learnFrom.</summary>
    private readonly Sample whole;

    private readonly Lazy<Trial?> trial;

    /// <param name="byModel">The cases with the scores of the deciding model, and of the proposed one.</param>
    public Analysis(
        Deployment deployment,
        CaseRecord record,
        Dictionary<string, CaseSpool> byModel,
        Snapshot now,
        DaySpan period,
        int today
    )
    {
        (this.deployment, this.record, this.byModel) = (deployment, record, byModel);
        (this.now, this.period, this.today) = (now, period, today);
        Sample Of(CaseSpool cases) => new(cases, now.Settings.Levels, now.Scoring, now.Calendar, period);
        advised = Of(record.All);
        sample = now.Settings.Model == 0 ? advised : Of(byModel[now.DecidingModel]);
        whole =
            advised.Days == period
                ? advised
                : advised.Under(now.Scoring, now.Calendar with { FirstDay = 0 }).Over(period);
        trial = new(() => Trial.Of(whole));
        Inspection.Plan(sample);
        whole.Meters.Plan<CaseCounts>();
    }

    public CaseCounts Counts => whole.Meters.Filled<CaseCounts>();

    public async Task<List<Finding>> WarningsAsync()
    {
        var found = await InspectionAsync();
        return await DedicatedThread.RunAsync(() => Catalogue.Inspect(found, Places.Report));
    }

    public async Task<Report> ReportAsync()
    {
        var proposed = now.Proposal?.Detail.Version is { } number ? await deployment.RebuildAsync(number) : null;
        var (rule, utility) = (now.Deciding.Policy, now.Deciding.Settings.Utility);

        // A third job takes the place of one that waits for a shared part. More would crowd out decisions.
        await using var jobs = new JobQueue(atOnce: 3);

        // The first pass follows the reading, and has what most other jobs rest on.
        sample.Meters.Plan<AskingBands.Positions>();
        var firstPass = jobs.Add(sample.Meters.Filled<LearnerJudge>);
        var found = await InspectionAsync();

        // The longest come first.
        advised.Meters.Plan<ActionJudge>();
        advised.Meters.Plan<DecisionEarnings>();
        var advice = jobs.Add(() => AdviceJudge.Of(advised));
        var groups = jobs.Add(() => AdviceByGroup.Of(advised, record.Groups));
        var judge = await firstPass;
        var warnings = jobs.Add(() => Catalogue.Inspect(found, Places.Report));
        var learning = jobs.Add(() => judge.Result(sample.DesignEffect));
        var asking = jobs.Add(() => AskingChoice.AllOf(sample, judge.Folds));
        var inUse = jobs.Add(() => Fixed(now.Deciding));
        var ifApproved = jobs.Add(() => Fixed(proposed));
        var calibration = jobs.Add(() => Calibration.Of(sample.Evidence));
        var performance = jobs.Add(() => advised.Meters.Filled<DecisionEarnings>().Result);
        var conduct = jobs.Add(() => ActionJudge.Of(advised));
        var counting = jobs.Add(() => Counts);
        var ranges = jobs.Add(() => ThresholdRange.AllOf(sample.Evidence, rule.Thresholds, utility));
        var auc = jobs.Add(() => AucView.Of(sample));
        var alignment = jobs.Add(() => sample.Alignment.Figures);
        var models = jobs.Add(() => ModelUse.AllOf(whole, now.Settings));
        var randomised = jobs.Add(() => trial.Value);

        var counts = await counting;
        var evidence = (await conduct).AddTo(await advice);
        evidence = (await learning).AddTo(evidence);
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
            await warnings,
            caveat is null
                ? await performance
                : (await performance) with
                {
                    AgainstModel = null,
                    AgainstPeople = null,
                    LeadOverModel = [],
                },
            caveat,
            await alignment,
            await calibration,
            counts.Ages,
            asked.From,
            asked.To,
            counts.Months,
            evidence with
            {
                Groups = await groups,
            },
            await ranges,
            await auc
        )
        {
            Sample = SampleView.Of(advised),
            Models = await models,
            ScoredByModel = sample == advised ? null : sample.Scored,
            FixedRule = await inUse,
            ProposedRule = await ifApproved,
            Blind = counts.Blind,
            Answers = counts.Answers,
            WithoutH = RuleWithoutH.Of(rule, sample.Evidence, utility),
            Asking = await asking,
            Trial = await randomised,
            Subjects = whole.SubjectCount,
            FollowUp = FollowUpView.Of(advised),
        };
    }

    private async Task<Inspection> InspectionAsync()
    {
        // Their totals wait for the end of the reading, as no thread of the pool may.
        Sample[] samples = [sample, sample.Present, advised, whole];
        await Task.WhenAll(samples.Distinct().Select(each => DedicatedThread.RunAsync(() => each.DesignEffect)));
        var designEffect = sample.Present.DesignEffectOfSubjects;

        // The log counts the scores of the newest model, which say nothing of a rule for another.
        var drift = now.IsSwitchPending
            ? null
            : await deployment.ReadProjectionAsync(projection => Drift.In(projection.Casebook, designEffect));
        var rule = new RuleInUse(now.Deciding.Policy, now.Deciding.Settings.Learning);
        return new Inspection(sample, rule, today)
        {
            Live = new LiveState(IsPinned: now.Pinned is not null, drift, trial),
            Groups = record.Groups,
        };
    }

    /// <summary>Why the plain comparisons would mislead; null if they would not.</summary>
    private string? Caveat()
    {
        if (sample.Settings.Feedback == FeedbackMode.Selective)
            return SelectiveCaveat;

        return advised.FollowUp.Lost > 0 || advised.DesignEffect > 1 ? CohortCaveat : null;
    }

    /// <summary>A version's thresholds, at its own costs and on the cases that it could have learned from.</summary>
    private FixedRule? Fixed(Snapshot? rule)
    {
        if (rule is not { Outcomes: > 0 })
            return null;

        bool WasKnown(Case each) => CaseRecord.KnownFrom(each) <= rule.Time;

        var (settings, calendar) = (rule.Settings.Learning, now.Calendar with { FirstDay = rule.Calendar.FirstDay });
        var cases = byModel[now.Settings.NameOf(rule.Settings.Model)];
        var all = sample.Under(settings, calendar);
        var known =
            period == DaySpan.All && cases == byModel[now.DecidingModel] && !LaterCasesCount(all, rule.Time)
                ? all
                : new Sample(cases.Where(WasKnown), sample.Levels, settings, calendar);
        return FixedRuleJudge.Judge(known, record.Groups, rule.Policy);
    }

    /// <summary>There are nearly always cases since the newest version, but as a rule they just wait and change no figure.</summary>
    private bool LaterCasesCount(Sample all, long since)
    {
        if (record.AllKnownFrom <= since)
            return false;
        if (record.EndedKnownFrom > since)
            return true;

        var mayBeAssumed = all.Calendar.Horizon is not null && all.Calendar.IsMature(Moment.DayOf(since));
        var mayHaveTheOnlyH = all.WithH > 0 && all.RankedByH.TrueForAll(outcomes => outcomes.Count == 0);
        return mayBeAssumed || mayHaveTheOnlyH || all.SubjectCount is not null || all.Stakes is not null;
    }
}
