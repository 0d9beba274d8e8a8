using Cutpoint.Features.History;

namespace Cutpoint.Hosts.Pages.Parts;

/// <summary>Reads the fields of <see cref="FileFields"/>, and names them in messages.</summary>
internal static class FileForm
{
    private static readonly string[] Confidences = ["h", "b"];

    public static FileChoices ChoicesIn(Fields form, string? sheet, bool ofOutcomes = false)
    {
        string? ColumnsWith(string suffix, string? value) =>
            string.Join(',', Confidences.Where(column => form[column + suffix] == value)) is { Length: > 0 } list
                ? list
                : null;

        return new FileChoices
        {
            H = ofOutcomes ? null : form.Required("h"),
            B = ofOutcomes ? null : form.Required("b"),
            Y = form.Required("y"),
            Id = ofOutcomes ? form.Required("id") : form["id"] ?? "",
            Action = form["action"] ?? "",
            DecidedAt = ofOutcomes ? null : form["decidedAt"] ?? "",
            OutcomeAt = form["outcomeAt"] ?? "",
            DateFormat = form["dateFormat"],
            Positive = form["positive"],
            Negative = form["negative"],
            Pending = form["pending"],
            Percent = ColumnsWith("Scale", "percent"),
            Logit = ColumnsWith("Scale", "logit"),
            Complement = ColumnsWith("Complement", "on"),
            Points = form["bScale"] == "points" ? form.Required("points") : null,
            RowNames = form.Bit("rowNames"),
            Sheet = sheet,
            SkipInvalid = form["skip"] is null ? null : true,
            Spell = FieldFor,
        };
    }

    /// <summary>In messages, names the form's field in place of a command's option.</summary>
    public static string FieldFor(string option, string value) =>
        option switch
        {
            "percent" => "the scale “0 to 100”",
            "logit" => "the scale “Log-odds”",
            "points" => "the scale “Scorecard points”",
            "positive" => "the field “Values that mean yes”",
            "negative" => "the field “Values that mean no”",
            "pending" => "the field “Values that mean not known yet”",
            "levels" => "the field “Levels of the person's confidence”",
            "skip-invalid" => "the box “Leave out rows that cannot be read”",
            "same-ids" => "the choice “Ids such as 1001.0 and 1001 are the same”",
            "new-cases" => "the choice “They are other cases”",
            "row-names" => "the field “Row names”",
            "date-format" => "the field “Order of day and month”",
            "horizon-days" => "the field “Days that an outcome can take”",
            "sheet" => "the field “Sheet”",
            _ => "the lists of columns",
        };
}
