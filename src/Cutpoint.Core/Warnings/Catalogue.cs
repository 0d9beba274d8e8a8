using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Watching;

namespace Cutpoint.Core.Warnings;

/// <summary>Where a warning can appear.</summary>
[Flags]
internal enum Places
{
    None = 0,
    Backtest = 1,
    Import = 2,
    Report = 4,
    Policy = 8,

    /// <summary>Another model's scores, on cases whose other faults are known.</summary>
    Scores = 16,

    /// <summary>A file of outcomes. Its cases have only their levels, which may say much less than h, and may be picked by outcome.</summary>
    Outcomes = 32,
    Files = Backtest | Import | Outcomes,
    Cases = Files | Report,
    Live = Report | Policy,
}

/// <param name="Code">Stable across releases.</param>
/// <param name="When">For the manual.</param>
/// <param name="Find">May give warnings with other codes too, which are passed over.</param>
internal sealed record Check(string Code, Places Places, string When, Func<Inspection, IEnumerable<Finding?>> Find)
{
    /// <summary>It says that the cases may be misread, and so comes before any verdict on them.</summary>
    public bool IsDoubt { get; init; }
}

/// <summary>Every warning, in the order in which to read them: causes before symptoms. Its table in docs/reference.md is generated from it.</summary>
internal static class Catalogue
{
    public static IReadOnlyList<Check> All { get; } =
    [
        new(
            PeopleChecks.TooGoodCode,
            Places.Cases,
            "The AUC of `h` is clearly above 0.95 or all but 1, and above the model's, as when the outcome was made from `h` or came before it. Or in a file, having an `h` at all clearly changes the odds of the outcome by over 4 times",
            found => [PeopleChecks.TooGood(found.Period) ?? PeopleChecks.GivenByOutcome(found)]
        )
        {
            IsDoubt = true,
        },
        new(
            FeedbackChecks.SelectiveCode,
            Places.Cases | Places.Policy,
            "Under `full`, refused cases get outcomes at under a tenth of the rate of those acted on. Or they have one outcome under a tenth as often as the model expects, while those acted on do have it. That is also asked of a file's rows whose `action` is not 1, and under `selective` of the cases acted on against the advice",
            found => [FeedbackChecks.OnlyWhenActedOn(found) ?? FeedbackChecks.FoundOnlyWhenActedOn(found)]
        )
        {
            IsDoubt = true,
        },
        new(
            ValueCheck.Code,
            Places.Cases,
            "The mean [value](learners.md#stakes) of one outcome has the wrong sign, or is over five times as large or as small as the stakes or costs that other cases count at, as when losses are given without a minus. Or many values are exactly 0, with either outcome",
            found => [ValueCheck.Warning(found.Stakes)]
        )
        {
            IsDoubt = true,
        },
        new(
            StakesChecks.TooGoodCode,
            Places.Cases,
            "In a file, a case's gain against its loss tells the outcome with an AUC that is clearly above 0.65 and the model's, as when the gain is the interest that was really paid",
            found => [StakesChecks.TooGood(found)]
        )
        {
            IsDoubt = true,
        },
        new(
            AgreementCheck.Code,
            Places.Import | Places.Report | Places.Scores,
            "There are under 200 outcomes, and `b` clearly falls as `h` rises, as when a new model gives the chance of default in place of that of repayment",
            found => [AgreementCheck.Warning(found.Period)]
        )
        {
            IsDoubt = true,
        },
        new(
            RowChecks.CallCode,
            Places.Files,
            "`h` or `b` is hardly ever under a half, and looks like the [confidence in a call](files.md#scores)",
            found => found.OfReading
        )
        {
            IsDoubt = true,
        },
        new(
            RowChecks.RepeatCode,
            Places.Files,
            "Rows repeat one case, as for several readers, or an unused column looks like a weight or a count",
            found => found.OfReading
        )
        {
            IsDoubt = true,
        },
        new(
            OpenCases.UndatedCode,
            Places.Files,
            "Some cases with one outcome have its date and many do not, as when a form that was never filled in is exported as 0",
            found => found.OfReading
        )
        {
            IsDoubt = true,
        },
        new(
            Plausibility.RateFalls,
            Places.Cases | Places.Policy | Places.Scores,
            "The rate falls with `b`, in a level or in all together, as when `b` is the chance of the other outcome",
            found => found.Misalignments
        )
        {
            IsDoubt = true,
        },
        new(
            Plausibility.Uninformative,
            Places.Cases | Places.Scores,
            "`b` has one value or is only 0 and 1. Or the outcome does not move with `b`, and the AUC is clearly below what a calibrated `b` would have. "
                + "Ordinary causes are the wrong column, labels in place of scores, and a sort or join that mixed up the rows",
            found => found.Doubts
        )
        {
            IsDoubt = true,
        },
        new(
            Plausibility.RateFar,
            Places.Cases | Places.Scores,
            "The odds of the outcome clearly differ from the mean of `b` by more than 1.5 times, or by more than 2 times in the lowest or highest third. "
                + "Or a heap of cases at the lowest or highest `b` turns out like any other cases. Ordinary causes are reversed coding, the wrong odds "
                + "for a scorecard, a sample drawn by outcome, a model trained on balanced classes, and a code for no score",
            found => found.Doubts
        )
        {
            IsDoubt = true,
        },
        new(
            Plausibility.PersonFar,
            Places.Cases,
            "The odds of the outcome clearly differ from the mean of a numeric `h` by more than 6 times, as when `h` is on another scale",
            found => found.Doubts
        )
        {
            IsDoubt = true,
        },
        new(
            RowChecks.CompetingCode,
            Places.Files,
            "In survival form, several statuses are censored, of which one may be a [competing event](time.md#files-in-survival-form)",
            found => found.OfReading
        ),
        new(
            OpenCases.Code,
            Places.Files,
            "The file's last stretch has [only closed cases](time.md#open-cases)",
            found => found.OfReading
        ),
        new(
            Arrivals.Code,
            Places.Cases | Places.Policy,
            "Without a horizon, one outcome clearly comes sooner. With one, over a tenth of an outcome comes after it, one is reported late or never, the reports have stopped, or young cases get one far sooner than mature ones did",
            found => [found.Uneven()]
        ),
        new(
            "lost_to_follow_up",
            Places.Cases | Places.Policy,
            "So many mature cases are [left out](time.md#lost-cases) that the rule is biased",
            found => [found.LeftOut()]
        ),
        new(
            SubjectCheck.Code,
            Places.Cases,
            "One [subject](time.md#subjects) has over ten times the cases of any other, as a placeholder does",
            found => [SubjectCheck.Warning(found.Period)]
        ),
        new(
            "skipped_rows_differ",
            Places.Files,
            "The rows left out by `--skip-invalid` differ in outcome from the others",
            found => found.OfReading
        ),
        new(
            "h_code_for_missing",
            Places.Files,
            "Among ratings, `h` has a value such as 99 that lies apart from the others, and [may mean no answer](files.md#scores)",
            found => found.OfReading
        ),
        new(
            "coding_differs",
            Places.Import,
            "A file is read [otherwise than earlier ones](files.md#the-coding-of-earlier-files)",
            found => found.OfReading
        ),
        new("rate_dips_with_b", Places.Cases, "The rate falls between two deciles of a level", found =>
            found.Misalignments
        ),
        new("levels_reversed", Places.Cases, "At the same `b`, the rate falls across all levels", found =>
            found.Misalignments
        ),
        new(
            "levels_out_of_order",
            Places.Cases,
            "At the same `b`, the rate falls between two neighbouring levels",
            found => found.Misalignments
        ),
        new(
            PeopleChecks.UninformativeCode,
            Places.Cases & ~Places.Outcomes,
            "The outcome clearly does not rise with `h`, overall or [for a value of a group](guides/trial.md#3-read-the-result)",
            PeopleChecks.Uninformative
        ),
        new(
            PeopleChecks.OverruledCode,
            Places.Report,
            "Overrules clearly cost something, and more than half of the most that the advice can have gained",
            found => [PeopleChecks.Overruled(found)]
        ),
        new(
            "rule_ignores_model",
            Places.Backtest | Places.Live,
            "No level's decisions depend on `b`, although the model's own would",
            found => [RuleChecks.IgnoresModel(found)]
        ),
        new(
            "learner_outdated",
            Places.Report,
            "A deployment with under 200 outcomes has an [older revision](learners.md#revisions) of its learner",
            found => [RuleChecks.Outdated(found)]
        ),
        new(
            "no_exploration",
            Places.Backtest | Places.Live,
            "Feedback is selective, and `explorationRate` is 0",
            found => [RuleChecks.NoExploration(found)]
        ),
        new(
            StakesChecks.UtilityCode,
            Places.Backtest | Places.Live,
            "The cases' [stakes](learners.md#stakes) are over ten times as large or as small as `utility`, and some cases have none or feedback is selective. Or the gain and the loss seem swapped. Or there are only values, and they put the break-even far from that of `utility`",
            found => [StakesChecks.UnlikeUtility(found)]
        ),
        new(
            "outcomes_missing",
            Places.Live,
            "Under a tenth of 200 or more decided cases that are old enough have an outcome",
            found => [FeedbackChecks.Missing(found)]
        ),
        new(
            FeedbackChecks.ChangedCode,
            Places.Report,
            "The arms of a [trial](guides/trial.md#3-read-the-result) clearly differ in their rate of the outcome",
            found => [FeedbackChecks.ChangedByActing(found.Live?.Trial.Value)]
        ),
        new(
            Drift.Code,
            Places.Cases,
            "The chance of y = 1 at the same `h` and `b` [has changed](time.md#warnings-of-change). It needs dates",
            found => [found.Drifted()]
        ),
        new(
            Inputs.Code,
            Places.Report,
            "The spread of `b` or of the levels has moved, `b` is stuck, the share acted on has jumped, or the typical stakes have changed threefold",
            found => [found.Shifted() ?? StakesChecks.Shifted(found)]
        ),
        new(
            LevelUse.Code,
            Places.Cases,
            "[Finer levels](learners.md#levels) would use more of what people know",
            found => [LevelUse.Warning(found)]
        ),
    ];

    public static List<Finding> Inspect(Inspection found, Places place) => Inspect(found, place, All);

    /// <summary>Those that a verdict must know of. They need no rule.</summary>
    public static List<Finding> Doubts(Inspection found, Places place) =>
        Inspect(found, place, All.Where(check => check.IsDoubt)).FindAll(IsDoubt);

    /// <summary>What is amiss in only one level is no sign that the cases were misread.</summary>
    public static bool IsDoubt(Finding warning) =>
        warning.Level is null && All.Any(check => check.Code == warning.Code && check.IsDoubt);

    public static bool Appears(Finding warning, Places place) =>
        All.Any(check => check.Code == warning.Code && check.Places.HasFlag(place));

    private static List<Finding> Inspect(Inspection found, Places place, IEnumerable<Check> checks) =>
        [
            .. from check in checks
            where check.Places.HasFlag(place)
            from warning in check.Find(found)
            where warning?.Code == check.Code
            select warning,
        ];
}
