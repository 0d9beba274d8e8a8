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

    [FromQuery(Name = "date-format"), Description("dmy or mdy, where day and month could be either.")]
    public string? DateFormat { get; init; }

    [FromQuery(Name = "horizon-days"), Description("An outcome is expected within this many days.")]
    public int? HorizonDays { get; init; }

    [
        FromQuery(Name = "outcome-at-horizon"),
        Description("0 or 1: what a case has if nothing is reported by the horizon.")
    ]
    public int? OutcomeAtHorizon { get; init; }

    [FromQuery(Name = "positive"), Description("How the outcome 1 is spelt.")]
    public string? Positive { get; init; }

    [FromQuery(Name = "percent"), Description("Which of h, b and p run from 0 to 100, separated by commas.")]
    public string? Percent { get; init; }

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

    [FromQuery(Name = "skip-invalid"), Description("Leave out rows that cannot be read, and report them.")]
    public bool? SkipInvalid { get; init; }

    /// <summary>Writes an option and its value as this user would have to, for messages.</summary>
    internal Func<string, string, string> Spell { get; init; } = (option, value) => $"{option}={value}";

    public static string Help(string property) =>
        typeof(FileChoices)
            .GetProperty(property)!
            .GetCustomAttributes(false)
            .OfType<DescriptionAttribute>()
            .Single()
            .Description;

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
            Percent = Items(Percent),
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
            Edges = Edges is null
                ? null
                : Array.ConvertAll(Numbers(Edges, "edges", "numbers such as 0.25,0.5,0.75"), edge => (double)edge),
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

    private static decimal[] Numbers(string list, string option, string accepted) =>
        Array.ConvertAll(Items(list), item =>
            decimal.TryParse(item, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                ? number
                : throw new InvalidInputException(option, $"{option} cannot hold {UserText.Quote(item)}.", accepted)
        );
}
