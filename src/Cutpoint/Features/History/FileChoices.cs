using System.ComponentModel;
using System.Globalization;
using Cutpoint.Core;
using Cutpoint.Features.Administration;
using Cutpoint.Platform.Files;
using Microsoft.AspNetCore.Mvc;

namespace Cutpoint.Features.History;

/// <summary>
/// How to read a file, as the user wrote it: on the command line, in a query, or in the console's form.
/// </summary>
internal sealed record FileChoices
{
    [FromQuery(Name = "h"), Description("The column of the person's confidence.")]
    public string? H { get; init; }

    [FromQuery(Name = "b"), Description("The column of the model's confidence.")]
    public string? B { get; init; }

    [FromQuery(Name = "y"), Description("The column of the outcome.")]
    public string? Y { get; init; }

    [FromQuery(Name = "p"), Description("The column of the true probability, which only a replay uses.")]
    public string? P { get; init; }

    [FromQuery(Name = "id"), Description("The column of the case's id; empty for none.")]
    public string? Id { get; init; }

    [FromQuery(Name = "action"), Description("The column of what the person finally did; empty for none.")]
    public string? Action { get; init; }

    [FromQuery(Name = FileDates.Decided), Description("The column of the decision's date; empty for none.")]
    public string? DecidedAt { get; init; }

    [
        FromQuery(Name = FileDates.Outcome),
        Description("The column of the date on which the outcome became known; empty for none.")
    ]
    public string? OutcomeAt { get; init; }

    [
        FromQuery(Name = "groups"),
        Description("Columns such as sex or site to report by, separated by commas. They never affect a decision.")
    ]
    public string? Groups { get; init; }

    [FromQuery(Name = "date-format"), Description("dmy or mdy, where day and month could be either.")]
    public string? DateFormat { get; init; }

    [FromQuery(Name = "horizon-days"), Description("An outcome is expected within this many days.")]
    public int? HorizonDays { get; init; }

    [
        FromQuery(Name = "outcome-at-horizon"),
        Description("0 or 1: what a case has if nothing is reported by the horizon.")
    ]
    public int? OutcomeAtHorizon { get; init; }

    [FromQuery(Name = "positive"), Description("The values that mean the outcome 1, separated by commas.")]
    public string? Positive { get; init; }

    [FromQuery(Name = "negative"), Description("The values that mean the outcome 0, separated by commas.")]
    public string? Negative { get; init; }

    [FromQuery(Name = "pending"), Description("The values that mean no outcome yet, separated by commas.")]
    public string? Pending { get; init; }

    [FromQuery(Name = "percent"), Description("Which of h, b and p run from 0 to 100, separated by commas.")]
    public string? Percent { get; init; }

    [FromQuery(Name = "logit"), Description("Which of h, b and p are log-odds.")]
    public string? Logit { get; init; }

    [FromQuery(Name = "complement"), Description("Which of h, b and p are about the outcome 0, such as a default.")]
    public string? Complement { get; init; }

    [
        FromQuery(Name = "points"),
        Description("P,ODDS,DOUBLE: b is points, of which P are odds of ODDS to 1 and DOUBLE more double them.")
    ]
    public string? Points { get; init; }

    [FromQuery(Name = "levels"), Description("The levels from least to most confident, separated by commas.")]
    public string? Levels { get; init; }

    [FromQuery(Name = "edges"), Description("Where a numeric h passes to the next level, separated by commas.")]
    public string? Edges { get; init; }

    [
        FromQuery(Name = "utility"),
        Description("TP,FP,FN,TN: what a true and false positive, a false and true negative are worth.")
    ]
    public string? Utility { get; init; }

    [FromQuery(Name = "sheet"), Description("The sheet of a workbook, if several have the columns.")]
    public string? Sheet { get; init; }

    [
        FromQuery(Name = Platform.Files.RowNames.Option),
        Description("Each row starts with a name that the header has no column for, as R writes.")
    ]
    public bool? RowNames { get; init; }

    [FromQuery(Name = "skip-invalid"), Description("Leave out rows that cannot be read, and report them.")]
    public bool? SkipInvalid { get; init; }

    /// <summary>Writes an option and its value as this user would have to, for messages.</summary>
    internal Func<string, string, string> Spell { get; init; } = (option, value) => $"{option}={value}";

    /// <param name="fields">What a form calls each option, and under "" any other.</param>
    public FileChoices SpeltAs(IReadOnlyDictionary<string, string> fields) =>
        this with
        {
            Spell = (option, _) => fields.GetValueOrDefault(option, fields[""]),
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
            },
            Positive = Positive,
            Negative = Negative,
            Pending = Pending,
            Percent = Items(Percent),
            Logit = Items(Logit),
            Complement = Items(Complement),
            Points = Points is null ? null : Scorecard.Of(Doubles(Points, "points", "three numbers such as 600,50,20")),
            RowNames = RowNames,
            Groups = Groups is null ? null : Items(Groups),
            Sheet = Sheet,
            DateFormat = DateFormat,
            SkipInvalid = SkipInvalid ?? false,
            Spell = Spell,
        };

    /// <summary>The levels, edges, utility and horizon as a deployment would be given them.</summary>
    public SettingsRequest ToDeploymentSettings() =>
        new()
        {
            Levels = Levels?.Split(','),
            Edges = Edges is null ? null : Doubles(Edges, "edges", "numbers such as 0.25,0.5,0.75"),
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
                $"utility cannot be {UserText.Quote(list)}.",
                "four numbers, TP,FP,FN,TN, such as 1,-4,0,0"
            );
        }

        return new UtilityRequest(truePositive, falsePositive, falseNegative, trueNegative);
    }

    private static string[] Items(string? list) =>
        list?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];

    private static double[] Doubles(string list, string option, string accepted) =>
        Array.ConvertAll(Numbers(list, option, accepted), number => (double)number);

    private static decimal[] Numbers(string list, string option, string accepted) =>
        Array.ConvertAll(Items(list), item =>
            decimal.TryParse(item, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                ? number
                : throw new InvalidInputException(option, $"{option} cannot hold {UserText.Quote(item)}.", accepted)
        );
}
