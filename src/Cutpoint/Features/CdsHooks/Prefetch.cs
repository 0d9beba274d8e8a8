using System.Text.Json;
using System.Text.RegularExpressions;
using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Features.CdsHooks;

/// <summary>What a record system is asked to send with each call, and the score in what it sent.</summary>
internal static partial class Prefetch
{
    private const string RiskAssessments = "riskAssessments";
    private const string Observations = "observations";

    /// <summary>A RiskAssessment cannot be searched by its code, so the newest of all are asked for.</summary>
    public static Dictionary<string, string> TemplatesFor(CdsHooksSettings settings) =>
        new()
        {
            [RiskAssessments] = "RiskAssessment?patient={{context.patientId}}&_sort=-date&_count=50",
            [Observations] =
                $$$"""Observation?patient={{context.patientId}}&code={{{Uri.EscapeDataString(SearchSyntax().Replace(settings.Code, @"\$0"))}}}&_sort=-date&_count=50""",
        };

    /// <summary>The model's newest score for the call's patient, whatever its status.</summary>
    public static Score NewestScore(HookCall call, CdsHooksSettings settings)
    {
        JsonElement[] sent =
            call.Prefetch.ValueKind == JsonValueKind.Object
                ? [.. call.Prefetch.EnumerateObject().Select(each => each.Value)]
                : [];
        List<Score> ScoresIn(JsonElement result) =>
            [
                .. result
                    .Resources()
                    .Select(resource => Score.In(resource, settings.Code, call.PatientId))
                    .OfType<Score>(),
            ];

        if (
            Array.Exists(sent, result =>
                HasMorePages(result)
                && ScoresIn(result) is [var first, .., var last]
                && first.Recency.CompareTo(last.Recency) < 0
            )
        )
        {
            throw new NoCardException(
                "newest_not_sent",
                "The server ignored _sort, and has more pages than it sent, so the newest score may be missing."
            );
        }

        return sent.SelectMany(ScoresIn)
            .MaxBy(score => (score.Recency, score.IsCurrent, score.CaseId.Length, score.CaseId))
            ?? throw (
                IsAnswered(call.Prefetch, sent)
                    ? NoScore(sent, settings)
                    : new NoCardException("prefetch_missing", Missing().Message, Missing())
            );
    }

    private static bool HasMorePages(JsonElement bundle) =>
        bundle.Items("link").Any(link => link.Text("relation") == "next");

    private static NoCardException NoScore(JsonElement[] sent, CdsHooksSettings settings)
    {
        var resources = sent.SelectMany(FhirJson.Resources)
            .Where(each => each.Text("resourceType") is "RiskAssessment" or "Observation")
            .ToList();
        return resources switch
        {
            [] => new("no_score", "The prefetch had no RiskAssessment and no Observation."),
            _ when resources.Exists(each => Score.IsOfModel(each, settings.Code)) => new(
                "other_patient",
                "The only scores of this model were of another subject than context.patientId."
            ),
            _ => new(
                "other_code",
                $"None of the {resources.Count} resources had the code {UserText.Quote(settings.Code)}."
            ),
        };
    }

    /// <summary>
    /// Whether the absence of a score means that there is none. A system may support only one of the queries, and an analyst
    /// may have typed in other keys for them. A failure that may pass could have hidden a score.
    /// </summary>
    private static bool IsAnswered(JsonElement prefetch, JsonElement[] sent)
    {
        var hasResult =
            Array.Exists(sent, result =>
                result.Text("resourceType") is "Bundle" or "RiskAssessment" or "Observation" && !ErrorsIn(result).Any()
            )
            || prefetch.At(RiskAssessments).ValueKind == JsonValueKind.Null
            || prefetch.At(Observations).ValueKind == JsonValueKind.Null;
        return hasResult
            && !ErrorsIn(prefetch.At(Observations)).Any()
            && !ErrorsIn(prefetch.At(RiskAssessments)).Any(MayPass);
    }

    private static IEnumerable<JsonElement> ErrorsIn(JsonElement result) =>
        result
            .Resources()
            .Where(resource => resource.Text("resourceType") == "OperationOutcome")
            .SelectMany(outcome => outcome.Items("issue"))
            .Where(issue => issue.Text("severity") is "error" or "fatal");

    private static bool MayPass(JsonElement issue) =>
        issue.Text("code")
            is "transient"
                or "lock-error"
                or "no-store"
                or "exception"
                or "timeout"
                or "incomplete"
                or "throttled";

    private static RefusedException Missing() =>
        new(
            ErrorCode.PrefetchMissing,
            "The prefetch is missing or has failed, and Cutpoint never calls a FHIR server itself.",
            "prefetch",
            $"the result of {RiskAssessments} or {Observations}, as GET /cds-services lists them"
        );

    [GeneratedRegex(@"[\\,$]")]
    private static partial Regex SearchSyntax();
}
