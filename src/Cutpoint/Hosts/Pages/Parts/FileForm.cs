using Cutpoint.Core.Diagnostics;
using Cutpoint.Deployments;
using Cutpoint.Features.Importing;
using Cutpoint.Features.Uploads;
using Cutpoint.Hosts.Pages.Wording;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Dates;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Http;

namespace Cutpoint.Hosts.Pages.Parts;

/// <summary>Reads the fields of <see cref="Forms.FileFields"/>, and names them in messages.</summary>
internal static class FileForm
{
    /// <summary>The field that marks a form as filled in from a deployment's earlier files.</summary>
    public const string Preselected = "preselected";

    /// <summary>The choice for a file that lacks the column. No column has this name, since names are trimmed.</summary>
    public const string NoColumn = " none";

    /// <summary>The same for a file whose only outcome is the date of an event.</summary>
    public const string OnlyDates = " dates";

    private static readonly string[] Confidences = ["h", "b"];
    private static readonly (string Field, string Option)[] ColumnFields =
    [
        ("h", "h"),
        ("b", "b"),
        ("y", "y"),
        ("id", "id"),
        ("action", "action"),
        ("decidedAt", FileDates.Decided),
        ("outcomeAt", FileDates.Outcome),
        ("subject", CaseFile.SubjectOption),
        ("gain", FileAmounts.Gain),
        ("loss", FileAmounts.Loss),
        ("value", FileAmounts.Value),
    ];

    /// <summary>For a file of another model's scores.</summary>
    public static ReadOptions OfScores(Fields form, string? sheet)
    {
        var all = OptionsIn(
            new Fields(new Dictionary<string, string>(form.Values) { ["h"] = NoColumn, ["y"] = NoColumn }),
            sheet
        );
        return all with
        {
            H = null,
            Y = null,
            Id = form.Required("id"),
            Action = null,
            DecidedAt = null,
            OutcomeAt = null,
        };
    }

    public static ReadOptions OptionsIn(Fields form, string? sheet, bool ofOutcomes = false)
    {
        string? ColumnsWith(string suffix, string? value) =>
            string.Join(',', Confidences.Where(column => form[column + suffix] == value)) is { Length: > 0 } list
                ? list
                : null;

        string Named(string field) => form[field] is NoColumn or OnlyDates ? "" : form.Required(field);

        string? Call(string field) => form[field] is { } column ? $"{column}={form.Required($"{field}Value")}" : null;
        return new ReadOptions
        {
            H = ofOutcomes ? null : Named("h"),
            HOptional = form["hOptional"] is null ? null : true,
            HMissing = form["hMissing"],
            B = ofOutcomes ? null : form.Required("b"),
            Y = Named("y"),
            Id = ofOutcomes && form["subject"] is null ? form.Required("id") : form["id"] ?? "",
            Action = form["action"] ?? "",
            DecidedAt = ofOutcomes ? null : form["decidedAt"] ?? "",
            OutcomeAt = form["outcomeAt"] ?? "",
            Subject = form["subject"],
            Gain = form["gain"],
            Loss = form["loss"],
            Value = form["value"],
            DateFormat = form["datePattern"] ?? form["dateFormat"],
            TimeZone = form["timeZone"],
            Event = Bit.Of(form.Bit("event")) ?? (form["y"] == OnlyDates ? throw Fields.Missing("event") : null),
            Competing = form["competing"]?.Equals("none", StringComparison.OrdinalIgnoreCase) is true
                ? ""
                : form["competing"],
            FollowUpDays = form["followUpDays"],
            HCall = Call("hCall"),
            BCall = Call("bCall"),
            AsOf = form["asOf"],
            Positive = form["positive"],
            Negative = form["negative"],
            Pending = form["pending"],
            Unacted = form["unacted"],
            Percent = ColumnsWith("Scale", "percent"),
            Logit = ColumnsWith("Scale", "logit"),

            // A box that was ticked for the user, and is clear now, was cleared on purpose.
            Complement = ColumnsWith("Complement", "on") ?? (form[Preselected] is null ? null : ""),
            Points = form["bScale"] == "points" ? form.Required("points") : null,
            RowNames = form.Bit("rowNames"),
            Sheet = sheet,
            SkipInvalid = form["skip"] is null ? null : true,
            Groups = form["groups"],
        };
    }

    /// <summary>The form with the choices that a deployment's earlier files were read with.</summary>
    public static Fields FilledFrom(EarlierFiles earlier, FilePreview preview, bool ofOutcomes)
    {
        Dictionary<string, string?> values = [];
        if (earlier.WithListedOutcomes is { } listed)
        {
            foreach (var list in new[] { "positive", "negative", "pending" })
                values[list] = listed.Options.GetValueOrDefault(list);
        }

        values["event"] = earlier.With(FileFollowUp.EventOption)?.Options[FileFollowUp.EventOption];
        values["competing"] = earlier.With(FileFollowUp.CompetingOption)?.Options[FileFollowUp.CompetingOption]
            is { Length: > 0 } statuses
            ? statuses
            : null;
        if (!ofOutcomes && earlier.History is { } history)
        {
            values["groups"] = earlier.GroupsAmong(preview.Columns.Select(column => column.Name));
            values["hMissing"] = earlier.With(NoAnswer.CodesOption)?.Options[NoAnswer.CodesOption];
            values["points"] = history.Options.GetValueOrDefault("points");
            values["unacted"] = history.Options.GetValueOrDefault(UnactedRows.Option)?.Trim().ToLowerInvariant();
            foreach (var (column, scale) in history.Scales().Where(each => Confidences.Contains(each.Key)))
            {
                values[column + "Complement"] = scale.IsComplement ? "on" : null;
                values[column + "Scale"] = scale switch
                {
                    { IsPercent: true } => "percent",
                    { IsLogit: true } => "logit",
                    { Scorecard: not null } => "points",
                    _ => null,
                };
            }
        }

        values[Preselected] = values.Values.Any(value => value is not null) ? "1" : null;
        foreach (var (field, option) in ColumnFields.Where(each => !ofOutcomes || each.Field != "subject"))
        {
            values[field] = earlier
                .All.Select(file => file.Options.GetValueOrDefault(option))
                .FirstOrDefault(name => preview.Columns.Any(column => column.Name == name));
        }

        return new Fields(
            values.Where(each => each.Value is not null).ToDictionary(each => each.Key, each => each.Value!)
        );
    }

    /// <summary>What the form calls each option, for messages; under "" any that is a column.</summary>
    public static Dictionary<string, string> FieldsFor(Vocabulary words) =>
        new()
        {
            ["percent"] = "the scale “0 to 100”",
            ["logit"] = "the scale “Log-odds”",
            ["points"] = "the scale “Scorecard points”",
            ["positive"] = $"the field Values that mean “{words.Outcome1}”",
            ["negative"] = $"the field Values that mean “{words.Outcome0}”",
            ["pending"] = "the field “Values that mean not known yet”",
            [UnactedRows.Option] = $"the field Outcomes of cases decided “{words.Decision0}”",
            ["complement"] = $"the boxes for the chance of “{words.Outcome0}”",
            ["levels"] = "the field “Levels of the person's confidence”",
            [NoAnswer.OptionalOption] = "the box “Cases may have no answer”",
            [NoAnswer.CodesOption] = "the field “Values that mean no answer”",
            ["skip-invalid"] = "the box “Leave out rows that cannot be read”",
            ["same-ids"] = "the choice “Ids such as 1001.0 and 1001 are the same”",
            ["new-cases"] = "the choice “They are other cases”",
            ["row-names"] = "the field “Row names”",
            ["date-format"] = "the field “Order of day and month” or “Pattern of the dates”",
            ["horizon-days"] = "the field “Days that an outcome can take”",
            ["groups"] = "the field “Groups to report by”",
            ["sheet"] = "the field “Sheet”",
            ["h-call"] = "the fields under “The person gives the confidence in a call”",
            ["b-call"] = "the fields under “The model gives the confidence in a call”",
            [FileFollowUp.CompetingOption] = "the field “Values that rule the event out”",
            [FileDates.FollowUpDays] = "the list “The days of follow-up”",
            [CaseFile.SubjectOption] = "the list “The patient or borrower”",
            [FileFollowUp.EventOption] = Words.EventField,
            [FileFollowUp.AsOfOption] = Words.AsOfField,
            [DateFormat.ZoneOption] = "the field “Time zone”",
            [""] = "the lists of columns",
        };

    /// <summary>The form with the options that its error, or these warnings and notes, advise to look at.</summary>
    public static Fields Mentioning(
        Fields form,
        Vocabulary words,
        IEnumerable<Finding>? warnings,
        IEnumerable<string>? notes
    )
    {
        var say = new Say(words);
        var advice = (warnings ?? []).Select(warning => say.Filled(warning.AdviceTemplate));
        var said = string.Join(' ', [form.Error, .. advice, .. notes ?? []]);
        var mentioned = FieldsFor(words)
            .Where(option => said.Contains(option.Value))
            .Select(option => option.Key == "" ? "columns" : option.Key);
        if (warnings?.Any(warning => warning.Code == Plausibility.RateFalls) is true)
            mentioned = mentioned.Append("complement");
        return form with { Mentioned = mentioned.ToHashSet() };
    }

    /// <summary>Keeps the form's file, and returns the upload's id.</summary>
    public static async Task<string> UploadAsync(
        HttpRequest request,
        UploadPurpose purpose,
        Caller caller,
        UploadManager uploads
    )
    {
        var cancellation = request.HttpContext.RequestAborted;
        var sent = request.Form.Files["file"] ?? throw Fields.Missing("file");
        await using var file = await SourceFile.OpenAsync(sent.OpenReadStream(), sent.FileName, cancellation);
        var readOptions = new ReadOptions { Sheet = Fields.Of(request.Form)["sheet"] }.WithFieldNames(
            FieldsFor(Vocabulary.Plain)
        );
        return await uploads.AddAsync(file, readOptions.ToFileSettings(), purpose, caller, cancellation);
    }
}
