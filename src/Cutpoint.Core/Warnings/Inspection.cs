using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Randomising;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Core.Watching;

namespace Cutpoint.Core.Warnings;

/// <summary>The rule that decides, or that a deployment would start with.</summary>
internal sealed record RuleInUse(Policy Policy, LearnerSettings Settings);

/// <summary>What only a running deployment has.</summary>
/// <param name="Drift">As its log shows it, which also knows the order of cases within a day.</param>
internal sealed record LiveState(bool IsPinned, Drift? Drift, Lazy<Trial?> Trial);

/// <summary>What the checks of the <see cref="Catalogue"/> look at.</summary>
/// <param name="period">The cases that were asked about.</param>
/// <param name="rule">Null for a file that is imported, since it is only a part of what the rule will rest on.</param>
internal sealed class Inspection(Sample period, RuleInUse? rule, int today)
{
    public Sample Period => period;

    public Sample Present => period.Present;

    public RuleInUse? Rule => rule;

    public int Today => today;

    public LiveState? Live { get; init; }

    /// <summary>That which numbered the cases' groups.</summary>
    public GroupTable? Groups { get; init; }

    /// <summary>Those that reading a file has raised.</summary>
    public IReadOnlyList<Finding> OfReading { get; init; } = [];

    /// <summary>The period's mature outcomes, or if there are none yet, the early ones, which are no guide to a rate.</summary>
    public Evidence Evidence => field ??= period.Scored > 0 ? period.Evidence : EarlyEvidence();

    public IReadOnlyList<Finding> Doubts => field ??= FindDoubts();

    public IReadOnlyList<Finding> Misalignments =>
        field ??=
            period.Scored > 0 ? period.Alignment.Warnings : Alignment.Of(Evidence, period.Settings.Utility).Warnings;

    public Survey Survey => Present.Meters.Filled<Survey>();

    /// <summary>Of the period.</summary>
    public StakesSurvey Stakes =>
        period.Stakes is null ? StakesSurvey.For(period) : period.Meters.Filled<StakesSurvey>();

    public Arrivals Arrivals => Survey.Arrivals;

    /// <summary>Lets the meters that the checks always need share a pass.</summary>
    public static void Plan(Sample period)
    {
        period.Meters.Plan<OutcomeMeter>();
        period.Meters.Plan<LevelUse>();
        period.Present.Meters.Plan<Survey>();
        period.Present.Meters.Plan<ActionJudge>();
    }

    public Finding? Uneven() =>
        Survey.Early?.Warning(Present.DesignEffectOfSubjects)
        ?? Arrivals.Warning(Present.Calendar.Horizon, Present.Calendar.Today);

    public Finding? LeftOut() =>
        Arrivals.LossWarning(
            Present.Calendar.Horizon,
            Present.Calendar.Today,
            (rule?.Settings ?? Present.Settings).Kind.UsesLostCases
        );

    /// <summary>Without a horizon, early news would pass for drift.</summary>
    public Finding? Drifted()
    {
        if (Present.Calendar.Horizon is null && Uneven() is not null)
            return null;

        if (Live is not null)
            return Live.Drift?.ToFinding(rule!.Policy, Present.Settings, Live.IsPinned);

        var census = new Census(Present.Calendar);
        foreach (var each in Present.Cases.Where(each => each.IsMature))
            census.AddToDay(each.Case.ToDated());
        return Drift.In(Casebook.Of(Present.Levels.Count, census), Present.DesignEffectOfSubjects)?.InFile();
    }

    public Finding? Shifted() => Survey.Inputs.Warning(Present.DesignEffectOfSubjects);

    /// <summary>If only the cases with an outcome share one b, the fault is in the feedback, which has its own warnings.</summary>
    private List<Finding> FindDoubts()
    {
        var doubts = Plausibility.Doubts(Evidence, period.MeanH, isFairSample: period.Scored > 0);
        if (Evidence.Pooled is [var only] && period.Cases.Any(each => each.Case.B != only.B))
            doubts.RemoveAll(doubt => doubt.Code == Plausibility.Uninformative);
        return doubts;
    }

    private Evidence EarlyEvidence()
    {
        var early = new CountBatch();
        foreach (var each in period.Cases.Where(each => each.Y is not null))
            early.Add(each.Case.Level, each.Case.B, Tally.Of(each.Y!.Value));
        return Evidence.Of(period.Levels, early).With(period.DesignEffect);
    }
}
