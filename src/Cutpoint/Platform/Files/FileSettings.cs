using Cutpoint.Core;
using Cutpoint.Platform.Dates;

namespace Cutpoint.Platform.Files;

/// <summary>How to read a file.</summary>
internal sealed record FileSettings
{
    /// <summary>An export has each group in a column whose name starts so, and such a column is read unasked.</summary>
    public const string GroupPrefix = "group:";

    /// <summary>The column in which an export has the scores of several models on one scale.</summary>
    public const string CountedB = "counted_b";

    private static readonly string[] ProbabilityOptions = ["h", "b", "p"];
    private static readonly string[] MainOptions = ["h", "b", "y"];
    private static readonly string[] UsualNames =
    [
        "h",
        "b",
        "y",
        "p",
        "id",
        "action",
        "decided_at",
        "outcome_at",
        "human_initial",
        "human_final",
        "decision",
        "shown",
        "assumed_y",
        "policy_version",
        "lost_at",
        "subject",
        FileAmounts.Gain,
        FileAmounts.Loss,
        FileAmounts.Value,
    ];

    /// <summary>By option, the name that the user gave for its column.</summary>
    public IReadOnlyDictionary<string, string?> Columns { get; init; } = new Dictionary<string, string?>();

    /// <summary>
    /// How the outcome 1 is spelt: one value, or several with commas between them. So are the next two.
    /// </summary>
    public string? Positive { get; init; }

    public string? Negative { get; init; }

    public string? Pending { get; init; }

    /// <summary>A case may lack h.</summary>
    public bool IsHOptional { get; init; }

    /// <summary>The values of h that mean no answer, besides the usual marks of a missing value.</summary>
    public IReadOnlyList<string> HMissing { get; init; } = [];

    /// <summary>What an outcome beside an action of 0 is; null if the user has not said.</summary>
    public UnactedOutcome? Unacted { get; init; }

    /// <summary>Only a case that was acted on gets an outcome, so one beside an action of 0 may be a filler.</summary>
    public bool IsSelective { get; init; }

    /// <summary>The columns that run from 0 to 100, each by its option or its name. So are the next two.</summary>
    public IReadOnlyList<string> Percent { get; init; } = [];

    public IReadOnlyList<string> Logit { get; init; } = [];

    /// <summary>Null if the user has not said.</summary>
    public IReadOnlyList<string>? Complement { get; init; }

    /// <summary>If b is scorecard points.</summary>
    public Scorecard? Points { get; init; }

    /// <summary>Each row starts with a name that the header has no column for; null if the user has not said.</summary>
    public bool? RowNames { get; init; }

    /// <summary>Also the columns that no option names are wanted, as in a preview.</summary>
    public bool EveryColumn { get; init; }

    /// <summary>The columns that hold groups; null for those of an export.</summary>
    public IReadOnlyList<string>? Groups { get; init; }

    public string? Sheet { get; init; }

    public bool SkipInvalid { get; init; }

    public DateFormat DateFormat { get; init; } = new();

    /// <summary>For a file in survival form, the outcome that is the event.</summary>
    public bool? Event { get; init; }

    /// <summary>In survival form, the statuses after which the event cannot come; null if the user has not said.</summary>
    public string? Competing { get; init; }

    /// <summary>For h and b: the call for the outcome 1, if the number is the confidence in a call.</summary>
    public IReadOnlyDictionary<string, string?> Calls { get; init; } = new Dictionary<string, string?>();

    /// <summary>In survival form, it has no outcome but the date of each event.</summary>
    public bool HasOnlyEventDates => Event is not null && ColumnFor("y")?.Trim() == "";

    /// <summary>The day of the export, if the user has said.</summary>
    public When? AsOf { get; init; }

    /// <summary>The file is of use without outcomes too.</summary>
    public bool MayLackOutcomes { get; init; }

    /// <summary>Every case must have the date of its decision.</summary>
    public bool NeedsDates { get; init; }

    /// <summary>Writes an option and its value as this user would have to, for messages.</summary>
    public required Func<string, string, string> FormatOption { get; init; }

    public string? ColumnFor(string option) => Columns.GetValueOrDefault(option);

    /// <summary>Whether the user has given the column of this name as a confidence or as the outcome.</summary>
    public bool IsTaken(string name) =>
        MainOptions.Any(option => Table.Tidy(ColumnFor(option) ?? "").Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether anything might read a column of this name.</summary>
    public bool MayUse(string name) =>
        name.StartsWith(GroupPrefix, StringComparison.Ordinal)
        || Columns
            .Values.Concat(UsualNames)
            .Concat(Groups ?? [])
            .Any(used =>
                used is not null && Table.Tidy(used).Equals(Table.Tidy(name), StringComparison.OrdinalIgnoreCase)
            );

    /// <summary>By option, for h, b and p.</summary>
    public Dictionary<string, Scale> Scales() => ProbabilityOptions.ToDictionary(option => option, ScaleOf);

    private Scale ScaleOf(string option)
    {
        bool IsIn(IReadOnlyList<string> items, string list) =>
            items.Select(item => OptionNamed(item, list)).ToList().Contains(option);

        var scale = new Scale(
            IsPercent: IsIn(Percent, "percent"),
            IsLogit: IsIn(Logit, "logit"),
            Scorecard: option == "b" ? Points : null,
            IsComplement: IsIn(Complement ?? [], "complement")
        );
        return new[] { scale.IsPercent, scale.IsLogit, scale.Scorecard is not null }.Count(given => given) > 1
            ? throw new InvalidInputException(
                option,
                $"The column for {option} is given two scales, and can have only one.",
                "at most one of percent, logit and points for each column"
            )
            : scale;
    }

    private string OptionNamed(string item, string list) =>
        ProbabilityOptions.FirstOrDefault(option => item.Equals(option, StringComparison.OrdinalIgnoreCase))
        ?? ProbabilityOptions.FirstOrDefault(option =>
            item.Equals(ColumnFor(option), StringComparison.OrdinalIgnoreCase)
        )
        ?? throw new InvalidInputException(
            list,
            $"The option {list} cannot name {UserText.Quote(item)}.",
            "any of h, b and p, separated by commas"
        );

    /// <summary>Whether a row's outcome is real although its case was not acted on.</summary>
    /// <param name="action">The row's own. <see cref="UnactedRows"/> has checked those that say 0.</param>
    public bool VouchesFor(bool? action) => action is false || Unacted == UnactedOutcome.Known;
}
