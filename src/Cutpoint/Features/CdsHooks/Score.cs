using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Features.Interactions;
using Cutpoint.Platform.Dates;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.CdsHooks;

/// <summary>A RiskAssessment or an Observation that holds a model's score.</summary>
internal sealed record Score(JsonElement Resource, When Time)
{
    /// <summary>A date names no zone.</summary>
    private const long Zones = 14 * TimeSpan.MicrosecondsPerHour;

    /// <summary>What a case's id has beside the resource's type and id.</summary>
    private const int OtherCharacters = 18;

    /// <summary>The time is part of it, since some systems write each new score into the same resource.</summary>
    public string CaseId => $"{Type}.{Id}.{Timestamp.ToUtc(Time.First):yyyyMMdd'T'HHmmss'Z'}";

    /// <summary>Its time, or where that is only a day, a month or a year, the moment in it at which it was issued.</summary>
    public When BestTime =>
        Time.First < Time.Last
        && (Stamp("issued") ?? Updated) is { } stamp
        && stamp.First >= Time.First - Zones
        && stamp.First <= Time.Last + Zones
            ? stamp
            : Time;

    /// <summary>The newer of two has the greater.</summary>
    public (long Time, long Written) Recency => (BestTime.First, (Stamp("issued") ?? Updated)?.First ?? 0);

    /// <summary>Nothing dates it to within a day.</summary>
    public bool IsVague => BestTime.Last - BestTime.First > TimeSpan.MicrosecondsPerDay;

    /// <summary>Not withdrawn, and not still to be made.</summary>
    public bool IsCurrent => Resource.Text("status") is "final" or "amended" or "corrected" or "preliminary";

    private string? Type => Resource.Text("resourceType");

    /// <summary>An id that is too long for a case's gives way to its hash.</summary>
    private string Id =>
        Resource.Text("id") is var id && Type!.Length + id!.Length + OtherCharacters <= InteractionId.MaxCharacters
            ? id
            : Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Resource.Text("id")!)));

    private When? Updated => Resource.At("meta").Text("lastUpdated") is { } text ? DateOf(text) : null;

    public static bool IsOfModel(JsonElement resource, string code) =>
        resource.Text("resourceType") switch
        {
            "RiskAssessment" => resource.At("method").HasCode(code) || resource.At("code").HasCode(code),
            "Observation" => resource.At("code").HasCode(code),
            _ => false,
        };

    /// <summary>Null unless the resource is this model's, for this patient.</summary>
    public static Score? In(JsonElement resource, string code, string patientId)
    {
        const string Problem = "A score has no id or no time, so it cannot be told from another.";
        if (!IsOfModel(resource, code) || IsOfAnother(resource.At("subject"), patientId))
            return null;
        return resource.Text("id") is not null && TimeOf(resource) is { } time
            ? new Score(resource, time)
            : throw new NoCardException(
                "no_id_or_time",
                Problem,
                ErrorCode.MissingField.At(
                    "prefetch",
                    Problem,
                    "a score with an id, and with its occurrence, effective time or issued"
                )
            );
    }

    /// <summary>The chance of the outcome 1, and whether a unit says on which scale it is.</summary>
    public (double Chance, bool HasUnit) Read(CdsHooksSettings settings)
    {
        var (value, written) = Type == "Observation" ? Observed() : (Predicted(settings.Outcome), null);
        if (value is null)
        {
            throw new NoCardException(
                "no_number",
                $"The newest {Type} had no one number: it had a range, a comparator, a word or none of the outcome that is set."
            );
        }

        // In UCUM, braces only annotate.
        var unit = written?.Split('{')[0].Trim() ?? "";
        var isPercent = unit switch
        {
            "%" or "percent" => true,
            "1" => false,
            "" => settings.Percent,
            _ => throw Unusable(
                "other_unit",
                $"has the unit {UserText.Quote(written!)}, so it is no probability.",
                "a score in %, or without a unit"
            ),
        };
        var chance = value.Value / (isPercent ? 100 : 1);
        if (chance is not (>= 0 and <= 1))
        {
            throw Unusable(
                unit == "" && chance is > 1 and <= 100 && !isPercent ? NoCardException.ScoreOverOne : "out_of_range",
                $"is not from 0 to {(isPercent ? 100 : 1)}. If scores without a unit are percentages, set cdsHooks.percent.",
                "a probability"
            );
        }
        return (settings.Complement ? 1 - chance : chance, unit != "");
    }

    /// <summary>FHIR allows a year or a month alone.</summary>
    private static When? DateOf(string text)
    {
        if (
            text.Length is not (4 or 7)
            || !DateOnly.TryParseExact($"{text}-01-01"[..10], "yyyy-MM-dd", out var first)
            || first.Year == 9999
        )
        {
            return DateText.Iso(text, zone: null);
        }
        return When.Days(first, first.AddMonths(text.Length == 4 ? 12 : 1).DayNumber - first.DayNumber);
    }

    private static bool IsOfAnother(JsonElement subject, string patientId) =>
        subject.Text("reference")?.Split("/_history/")[0].Split('/') is [.., var type, var id]
        && (type != "Patient" || id != SubjectNames.LogicalId(patientId).Split('/')[^1]);

    private static When? TimeOf(JsonElement resource)
    {
        var text = resource.Text("occurrenceDateTime")
            ?? resource.At("occurrencePeriod").Text("start")
            ?? resource.Text("effectiveDateTime")
            ?? resource.Text("effectiveInstant")
            ?? resource.At("effectivePeriod").Text("start")
            ?? resource.Text("issued")
            ?? resource.At("meta").Text("lastUpdated");
        return text is null ? null : DateOf(text);
    }

    private When? Stamp(string name) => Resource.Text(name) is { } text ? DateOf(text) : null;

    private (double? Value, string? Unit) Observed()
    {
        var quantity = Resource.At("valueQuantity");
        return quantity.Text("comparator") is null
            ? (quantity.Number("value"), quantity.Text("code") ?? quantity.Text("unit"))
            : default;
    }

    private double? Predicted(string? outcome) =>
        Resource
            .Items("prediction")
            .Where(prediction => outcome is null || prediction.At("outcome").HasCode(outcome))
            .ToList() switch
        {
            [] => null,
            [var only] => only.Number("probabilityDecimal"),
            _ => throw Unusable(
                "several_predictions",
                "has several predictions. Name the one to take in cdsHooks.outcome.",
                "one prediction for each outcome"
            ),
        };

    private NoCardException Unusable(string reason, string problem, string accepted) =>
        new(
            reason,
            $"The score in the newest {Type} {problem}",
            new InvalidInputException(
                "prefetch",
                $"The score in {Type} {UserText.Quote(Resource.Text("id")!)} {problem}",
                accepted
            )
        );
}
