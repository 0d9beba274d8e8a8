using System.Text.Json.Serialization;
using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Planning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Core.Warnings;
using Cutpoint.Features.Reports;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Backtests;

/// <summary>
/// All that a replay found. It is the output of --json, and what the table and the page are drawn from.
/// </summary>
public sealed record BacktestReport(
    int Rows,
    int Pending,
    int Skipped,
    int Runs,
    long Seed,
    int Delay,
    string Feedback,
    string Reference,
    double BreakEven,
    IReadOnlyList<string> Levels,
    Verdict Verdict,
    IReadOnlyList<Finding> Warnings,
    IReadOnlyList<string> Notes,
    Alignment Alignment,
    Calibration Calibration,
    IReadOnlyList<LearnerResult> Learners
)
{
    private const string Optimistic =
        "These figures are optimistic: the file has dates, but this replay gets each outcome sooner than you would have. "
        + "Replay with --by-date to see what would really have happened.";

    public DecisionCurve? DecisionCurve { get; init; }

    /// <summary>Null in the report of a backtest that was run before release 1.2.0.</summary>
    public AucView? Auc { get; init; }

    /// <summary>The thresholds that the best learner makes of the whole file, held fixed. Null if no learner ran, and before release 1.2.0.</summary>
    public FixedRule? FixedRule { get; init; }

    /// <summary>How many patients or borrowers the scored rows are of. Left out if each row is its own.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? Subjects { get; init; }

    /// <summary>Left out unless mature cases were lost to follow-up.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FollowUpView? FollowUp { get; init; }

    /// <summary>Left out unless some rows have stakes or a value of their own, as is the next.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StakesSummary? Stakes { get; init; }

    /// <summary>The best learner's thresholds.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public BreakEvenTable? ByBreakEven { get; init; }

    /// <summary>Of the best learner. Null if that has no curve.</summary>
    public ChanceCalibration? Chance { get; init; }

    /// <summary>What asking in all cases, half, 30% or none is worth. Null with under 100 answers that can be scored.</summary>
    public IReadOnlyList<AskingChoice>? Asking { get; init; }

    /// <summary>Left out unless no case has an h.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PilotPlan? Pilot { get; init; }

    /// <summary>Which values were taken as 1, as 0 and as pending.</summary>
    public IReadOnlyList<OutcomeValue> OutcomeValues { get; init; } = [];

    /// <summary>Left out unless the replay was by date.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ByDateScope? ByDate { get; init; }

    /// <summary>For a replay in order or by date: each learner's decisions, in the order of the file.</summary>
    [JsonIgnore]
    public IReadOnlyList<bool[]>? Decisions { get; init; }

    internal static BacktestReport Run(
        BacktestFile file,
        ReplayOptions options,
        Action<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var levels = file.Scored.Levels;
        var asExported = new Inspection(file.Scored, rule: null, file.Scored.Calendar.Today)
        {
            OfReading = file.Warnings,
        };
        var doubts = Catalogue.Doubts(asExported, Places.Backtest);
        var (result, byDate) = Replay(file, options with { Doubts = doubts }, progress, cancellation);

        // The rule and the warnings are those that a deployment would have if it were started from the file now.
        var today = Moment.DayOf(Timestamp.Now);
        var casebook = file.Scored.CasebookOn(today, each => each);
        Policy PolicyOf(string learner) => casebook.LearnerFor(options.SettingsFor(learner, levels)).CurrentPolicy();
        List<LearnerResult> learners =
        [
            .. result.Learners.Select(each =>
                each.Thresholds is null ? each : WithRule(each, PolicyOf(each.Learner), file.Scored)
            ),
        ];
        var best = LeaderOf(learners, result.Verdict, options.Feedback);
        var learning = options.SettingsFor(best?.Learner ?? LearnerKind.Pooled.Name, levels);
        var rule = best is null ? null : new RuleInUse(PolicyOf(best.Learner), learning);
        var found = new Inspection(file.Scored.Under(learning, learning.CalendarOn(today)), rule, today)
        {
            OfReading = file.Warnings,
            Groups = file.Groups,
        };
        var sample = file.Scored.Under(learning, file.Scored.Calendar);
        var curves = CurveMeter.Of(sample, options.Seed);
        var pilot =
            sample.WithH == 0
                ? PilotPlan.Of(sample, PolicyOf(LearnerKind.Adaptive.Name).ThresholdWithoutH!.Value)
                : null;
        return new BacktestReport(
            Rows: (int)sample.Scored,
            Pending: file.Pending,
            Skipped: file.Skipped,
            Runs: result.Runs,
            Seed: options.Seed,
            Delay: options.Delay,
            Feedback: LearnerSettings.NameOf(options.Feedback),
            Reference: result.Reference,
            BreakEven: Millionths.ToDouble(options.Utility.BreakEven),
            Levels: levels.Names,
            Verdict: pilot is null ? result.Verdict : PilotVerdict.Of(pilot, sample, best?.AgainstModel, doubts),
            Warnings: Catalogue.Inspect(found, Places.Backtest),
            Notes: byDate is null && file.HasDates ? [.. file.Notes, Optimistic] : file.Notes,
            Alignment: file.Scored.Alignment.Figures,
            Calibration: Calibration.Of(file.Scored.Evidence),
            learners
        )
        {
            ByDate = byDate,
            Auc = AucView.Of(file.Scored),
            FixedRule = rule is null ? null : FixedRuleJudge.Judge(sample, file.Groups, rule.Policy),
            Subjects = sample.SubjectCount,
            FollowUp = FollowUpView.Of(sample),
            Decisions = result.Decisions,
            OutcomeValues = file.OutcomeValues,
            DecisionCurve = curves.Result(learning.Kind, sample.DesignEffect),
            Chance = rule is null ? null : curves.Chances(learning.Kind, sample.DesignEffect),
            Stakes = sample.Stakes,
            Asking = AskingChoice.AllOf(sample, curves.Folds),
            Pilot = pilot,
            ByBreakEven =
                rule is null || sample.Stakes is not { WithStakes: > 0 }
                    ? null
                    : BreakEvenTable.Of(rule.Policy, levels, options.Utility),
        };
    }

    /// <summary>The learner to describe in detail: the recommended one, or else the best; null if none ran.</summary>
    internal LearnerResult? Leader => LeaderOf(Learners, Verdict, LearnerSettings.FeedbackNamed(Feedback));

    /// <summary>What was replayed, in a sentence.</summary>
    internal string Scope()
    {
        var runs = ByDate?.Sentence() ?? (Runs == 1 ? "One run" : $"{Runs:N0} shuffles");
        var delay = Delay > 0 ? $", outcomes {Figures.Count(Delay, "decision")} late" : "";
        var best = Reference == "cells" ? "decision for each h and b" : "thresholds";
        var subjects = Subjects is null ? "" : $" from {Subjects:N0} subjects";
        return $"{Rows:N0} rows with an outcome{subjects}, {Pending:N0} pending, {Skipped:N0} skipped. "
            + $"{runs}, {Feedback} feedback{delay}. "
            + $"Regret is the utility lost against the best {best} in hindsight; lower is better."
            + (
                Learners.Any(result => result.Regret < 0)
                    ? " It is below 0 if a rule that changed over time did better than every fixed one"
                        + (Stakes is { WithValue: > 0 } ? ", or the real values differ much from the stakes." : ".")
                    : ""
            );
    }

    /// <summary>
    /// The learners to show month by month: where all ran, the recommended one and what it is to be compared with.
    /// </summary>
    internal IReadOnlyList<LearnerResult> ByMonth()
    {
        string?[] telling =
        [
            Leader?.Learner,
            LearnerKind.Adaptive.Name,
            "model",
            DatedReplay.Waiting,
            DatedReplay.NotWaiting,
        ];
        var shown = Learners.Where(result => telling.Contains(result.Learner)).ToList();
        return Learners.Count <= telling.Length || shown is [] ? Learners : shown;
    }

    /// <summary>Few enough for one chart.</summary>
    internal IReadOnlyList<LearnerResult> Charted()
    {
        var kept = ByDate is null
            ? Learners.Where(result => !SimpleRules.Alternatives.Contains(result.Learner)).ToList()
            : [.. ByMonth()];
        return kept is [] ? Learners : kept;
    }

    internal string AlignmentSummary() =>
        Alignment.Mae is null
            ? "There are too few rows to measure alignment."
            : $"Alignment error: MAE {Alignment.Mae:0.0000}, EAE {Alignment.Eae:0.000000}. These are the largest and the mean fall in the outcome rate as both confidences rise, and include chance. "
                + $"Thresholds lose at most {Alignment.LossBound:0.###} per decision against a rule of any shape.";

    private static (ReplayResult, ByDateScope?) Replay(
        BacktestFile file,
        ReplayOptions options,
        Action<double>? progress,
        CancellationToken cancellation
    )
    {
        var evidence = file.AsReplayed.Evidence;
        if (file.Replayed.Dated is not { } dated)
            return (new Replay(file.Replayed.Data, evidence, options).Run(progress, cancellation), null);

        var replay = new DatedReplay(dated, evidence, options);
        return (replay.Run(progress, cancellation), ByDateScope.Of(dated, options, replay.WaitingHorizon));
    }

    private static LearnerResult WithRule(LearnerResult result, Policy rule, Sample sample) =>
        result with
        {
            Thresholds = rule.Thresholds,
            ThresholdRanges = ThresholdRange.AllOf(sample.Evidence, rule.Thresholds, sample.Settings.Utility),
            WithoutH = RuleWithoutH.Of(rule, sample.Evidence, sample.Settings.Utility),
        };

    private static LearnerResult? LeaderOf(
        IReadOnlyList<LearnerResult> results,
        Verdict verdict,
        FeedbackMode feedback
    ) =>
        results
            .Where(result => result.Thresholds is not null)
            .MinBy(result =>
                (
                    result.Learner != verdict.Recommended,
                    !LearnerKind.Named(result.Learner).Suits(feedback),
                    result.Regret
                )
            );
}
