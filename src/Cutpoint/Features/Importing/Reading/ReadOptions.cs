using System.ComponentModel;
using System.Globalization;
using Cutpoint.Core;
using Cutpoint.Features.Administration;
using Cutpoint.Platform.Dates;
using Cutpoint.Platform.Files;
using Microsoft.AspNetCore.Mvc;

namespace Cutpoint.Features.Importing;

/// <summary>
/// How to read a file, as the user wrote it: on the command line, in a query, or in the console's form.
/// </summary>
internal sealed record ReadOptions
{
    [
        FromQuery(Name = "h"),
        Description(
            "The column with the person's confidence, if it is not named h. An empty name says that the file has none."
        )
    ]
    public string? H { get; init; }

    [
        FromQuery(Name = NoAnswer.OptionalOption),
        Description("A case may lack h. Such cases get a threshold of their own.")
    ]
    public bool? HOptional { get; init; }

    [
        FromQuery(Name = NoAnswer.CodesOption),
        Description("The values of h that mean no answer, such as 99, separated by commas. They imply h-optional.")
    ]
    public string? HMissing { get; init; }

    [FromQuery(Name = "b"), Description("The column with the model's confidence, if it is not named b.")]
    public string? B { get; init; }

    [
        FromQuery(Name = "y"),
        Description(
            "The column with the outcome, if it is not named y. An empty name says that there are no outcomes yet."
        )
    ]
    public string? Y { get; init; }

    [
        FromQuery(Name = "p"),
        Description("The column with the true probability of each case, as in simulated data. Only a replay uses it.")
    ]
    public string? P { get; init; }

    [FromQuery(Name = "id"), Description("The column with the case's id. An empty name ignores a column named id.")]
    public string? Id { get; init; }

    [
        FromQuery(Name = "action"),
        Description("The column with what the person finally did. An empty name ignores a column named action.")
    ]
    public string? Action { get; init; }

    [
        FromQuery(Name = FileDates.Decided),
        Description("The column with the date of the decision. An empty name ignores a column named decided_at.")
    ]
    public string? DecidedAt { get; init; }

    [
        FromQuery(Name = FileDates.Outcome),
        Description(
            "The column with the date on which the outcome became known. An empty name ignores a column named outcome_at."
        )
    ]
    public string? OutcomeAt { get; init; }

    [
        FromQuery(Name = CaseFile.SubjectOption),
        Description(
            "The column with the patient or borrower, if one can have several cases. It never affects a decision."
        )
    ]
    public string? Subject { get; init; }

    [
        FromQuery(Name = FileAmounts.Gain),
        Description("The column with what deciding 1 wins in each case if its outcome is 1. It needs loss too.")
    ]
    public string? Gain { get; init; }

    [
        FromQuery(Name = FileAmounts.Loss),
        Description("The column with what deciding 1 costs in each case if its outcome is 0, as a positive number.")
    ]
    public string? Loss { get; init; }

    [
        FromQuery(Name = FileAmounts.Value),
        Description("The column with what deciding 1 really brought. It scores the case and teaches nothing.")
    ]
    public string? Value { get; init; }

    [
        FromQuery(Name = "groups"),
        Description("Columns such as sex or site to report by, separated by commas. They never affect a decision.")
    ]
    public string? Groups { get; init; }

    [
        FromQuery(Name = Platform.Dates.DateFormat.Option),
        Description(
            "Says whether a date such as 01/02/24 has the day (dmy), the month (mdy) or the year (ymd) first, or gives a pattern such as yyyyMM."
        )
    ]
    public string? DateFormat { get; init; }

    [
        FromQuery(Name = Platform.Dates.DateFormat.ZoneOption),
        Description("The zone of times that name none, such as America/New_York. The default is UTC.")
    ]
    public string? TimeZone { get; init; }

    [
        FromQuery(Name = FileFollowUp.EventOption),
        Description(
            "Says that the file is in survival form: this outcome, 0 or 1, is the event, and outcome_at is the day of the event or else of last contact. It needs a horizon."
        )
    ]
    public int? Event { get; init; }

    [
        FromQuery(Name = FileFollowUp.CompetingOption),
        Description(
            "With event: the statuses after which the event cannot come, such as another death or a prepayment, separated by commas."
        )
    ]
    public string? Competing { get; init; }

    [
        FromQuery(Name = FileDates.FollowUpDays),
        Description(
            "The column with the days from the decision to the outcome or the last contact, in place of outcome_at."
        )
    ]
    public string? FollowUpDays { get; init; }

    [
        FromQuery(Name = FileFollowUp.AsOfOption),
        Description(
            "The day of the export, such as 2026-01-31. Nothing is known after it. The default is the file's latest date."
        )
    ]
    public string? AsOf { get; init; }

    [
        FromQuery(Name = "horizon-days"),
        Description("The horizon: the number of days within which an outcome is expected.")
    ]
    public int? HorizonDays { get; init; }

    [
        FromQuery(Name = "outcome-at-horizon"),
        Description("The outcome, 0 or 1, to assume for a case if nothing is reported by the horizon.")
    ]
    public int? OutcomeAtHorizon { get; init; }

    [FromQuery(Name = "positive"), Description("The values that mean the outcome 1, separated by commas.")]
    public string? Positive { get; init; }

    [FromQuery(Name = "negative"), Description("The values that mean the outcome 0, separated by commas.")]
    public string? Negative { get; init; }

    [FromQuery(Name = "pending"), Description("The values that mean no outcome yet, separated by commas.")]
    public string? Pending { get; init; }

    [
        FromQuery(Name = UnactedRows.Option),
        Description(
            "Says whether an outcome beside an action of 0 is only a filler (pending) or is real, as from a credit bureau (known)."
        )
    ]
    public string? Unacted { get; init; }

    [
        FromQuery(Name = "h-call"),
        Description("COLUMN=VALUE: h is the confidence in that column's call, and VALUE is the call for the outcome 1.")
    ]
    public string? HCall { get; init; }

    [FromQuery(Name = "b-call"), Description("The same for b, as when a library scores the predicted label.")]
    public string? BCall { get; init; }

    [FromQuery(Name = "percent"), Description("The columns among h, b and p that run from 0 to 100. For example: h,b.")]
    public string? Percent { get; init; }

    [FromQuery(Name = "logit"), Description("The columns among h, b and p that hold log-odds.")]
    public string? Logit { get; init; }

    [
        FromQuery(Name = "complement"),
        Description(
            "The columns among h, b and p that give the chance of the outcome 0, such as a probability of default. Cutpoint uses 1 minus the value."
        )
    ]
    public string? Complement { get; init; }

    [
        FromQuery(Name = "points"),
        Description(
            "Says that b is a scorecard score. For example, 600,50,20 means odds of 50 to 1 at 600 points, doubling every 20."
        )
    ]
    public string? Points { get; init; }

    [FromQuery(Name = "levels"), Description("The levels from least to most confident, separated by commas.")]
    public string? Levels { get; init; }

    [
        FromQuery(Name = "edges"),
        Description("The values at which a numeric h passes to the next level. For example: 0.25,0.5,0.75.")
    ]
    public string? Edges { get; init; }

    [
        FromQuery(Name = "fit-levels"),
        Description(
            "Choose the edges for a numeric h from the file, without looking at the outcomes. Use it when the outcome is rare or nearly certain."
        )
    ]
    public bool? FitLevels { get; init; }

    [
        FromQuery(Name = "utility"),
        Description(
            "What a true positive, a false positive, a false negative and a true negative are worth. For example, 0,-1,-3,0 means that a miss costs three false alarms."
        )
    ]
    public string? Utility { get; init; }

    [FromQuery(Name = "sheet"), Description("The sheet of a workbook, if several have the columns.")]
    public string? Sheet { get; init; }

    [
        FromQuery(Name = Platform.Files.RowNames.Option),
        Description("Says that each row starts with a row name that is not in the header, as in a file from R.")
    ]
    public bool? RowNames { get; init; }

    [FromQuery(Name = "skip-invalid"), Description("Leave out rows that cannot be read, and report them.")]
    public bool? SkipInvalid { get; init; }

    /// <summary>Writes an option and its value as this user would have to, for messages.</summary>
    internal Func<string, string, string> FormatOption { get; init; } = (option, value) => $"{option}={value}";

    /// <param name="fields">What a form calls each option, and under "" any other.</param>
    public ReadOptions WithFieldNames(IReadOnlyDictionary<string, string> fields) =>
        this with
        {
            FormatOption = (option, _) => fields.GetValueOrDefault(option, fields[""]),
        };

    public FileSettings ToFileSettings() =>
        new()
        {
            Columns = new Dictionary<string, string?>
            {
                ["h"] = H,
                ["b"] = B,
                ["y"] = Y,
                ["p"] = P,
                ["id"] = Id,
                ["action"] = Action,
                [FileDates.Decided] = DecidedAt,
                [FileDates.Outcome] = OutcomeAt,
                [CaseFile.SubjectOption] = Subject,
                [FileAmounts.Gain] = Gain,
                [FileAmounts.Loss] = Loss,
                [FileAmounts.Value] = Value,
                [FileDates.FollowUpDays] = FollowUpDays,
                ["h-call"] = CallColumn.Parse(HCall, "h-call").Column,
                ["b-call"] = CallColumn.Parse(BCall, "b-call").Column,
            },
            Calls = new Dictionary<string, string?>
            {
                ["h"] = CallColumn.Parse(HCall, "h-call").Value,
                ["b"] = CallColumn.Parse(BCall, "b-call").Value,
            },
            Competing = Competing,
            HMissing = Items(HMissing),
            Positive = Positive,
            Negative = Negative,
            Pending = Pending,
            Unacted = UnactedRows.MeaningNamed(Unacted),
            Percent = Items(Percent),
            Logit = Items(Logit),
            Complement = Complement is null ? null : Items(Complement),
            Points = Points is null ? null : Scorecard.Of(Doubles(Points, "points", "three numbers such as 600,50,20")),
            RowNames = RowNames,
            Groups = Groups is null ? null : Items(Groups),
            Sheet = Sheet,
            DateFormat = Platform.Dates.DateFormat.Named(DateFormat, TimeZone),
            Event = Event switch
            {
                null => null,
                0 or 1 => Event == 1,
                _ => throw new InvalidInputException(
                    FileFollowUp.EventOption,
                    $"The event cannot be {Event}.",
                    "0 or 1"
                ),
            },
            AsOf = string.IsNullOrEmpty(AsOf) ? null : When.Days(DateText.ParseDay(AsOf, FileFollowUp.AsOfOption), 1),
            SkipInvalid = SkipInvalid ?? false,
            FormatOption = FormatOption,
        };

    /// <summary>The levels, edges, utility and horizon as a deployment would be given them.</summary>
    public SettingsRequest ToDeploymentSettings() =>
        new()
        {
            Levels = Levels?.Split(','),
            Edges = Edges is null ? null : Doubles(Edges, "edges", "numbers such as 0.25,0.5,0.75"),
            FitLevels = FitLevels,
            HOptional = HOptional ?? (H?.Trim() == "" || Items(HMissing) is not [] ? true : null),
            Utility = Utility is null ? null : UtilityIn(Utility),
            HorizonDays = HorizonDays,
            OutcomeAtHorizon = OutcomeAtHorizon,
        };

    private static UtilityRequest UtilityIn(string list)
    {
        if (
            Numbers(list, "utility", "four numbers such as 1,-4,0,0")
            is not [var truePositive, var falsePositive, var falseNegative, var trueNegative]
        )
        {
            throw new InvalidInputException(
                "utility",
                $"The utility cannot be {UserText.Quote(list)}.",
                "four numbers such as 1,-4,0,0: the worth of a true positive, a false positive, a false negative and a true negative"
            );
        }

        return new UtilityRequest(truePositive, falsePositive, falseNegative, trueNegative);
    }

    private static string[] Items(string? list) =>
        list?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];

    internal static double[] Doubles(string list, string option, string accepted) =>
        Array.ConvertAll(Numbers(list, option, accepted), number => (double)number);

    private static decimal[] Numbers(string list, string option, string accepted) =>
        Array.ConvertAll(Items(list), item =>
            decimal.TryParse(item, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                ? number
                : throw new InvalidInputException(option, $"{option} cannot hold {UserText.Quote(item)}.", accepted)
        );
}
