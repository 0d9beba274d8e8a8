using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Administration;

/// <summary>Replaces all of these settings. An empty object stops offering the deployment.</summary>
/// <param name="Hook">Such as patient-view. Its context must have patientId.</param>
/// <param name="Code">Names the model in a RiskAssessment's method or code, or in an Observation's code: system|code, or the code alone.</param>
/// <param name="Outcome">The code of the prediction to take, if a RiskAssessment has several.</param>
/// <param name="Percent">A score without a unit runs from 0 to 100.</param>
/// <param name="Complement">The score is the chance of the outcome 0.</param>
/// <param name="MaxAgeHours">An older score gets no card. The default is 24.</param>
internal sealed record CdsHooksRequest(
    string? Hook = null,
    string? Code = null,
    string? Outcome = null,
    bool? Percent = null,
    bool? Complement = null,
    long? MaxAgeHours = null
)
{
    private const int MaxCharacters = 200;
    private const int DefaultMaxAgeHours = 24;
    private const int LongestMaxAgeHours = 87_600;

    public static CdsHooksRequest Read(JsonFields json) =>
        new(
            json.String("hook"),
            json.String("code"),
            json.String("outcome"),
            json.Bit("percent"),
            json.Bit("complement"),
            json.WholeNumber("maxAgeHours")
        );

    public CdsHooksSettings? ToSettings()
    {
        if (this == new CdsHooksRequest())
            return null;

        if (MaxAgeHours is < 1 or > LongestMaxAgeHours)
        {
            throw new InvalidInputException(
                "cdsHooks.maxAgeHours",
                $"maxAgeHours cannot be {MaxAgeHours}.",
                $"1 to {LongestMaxAgeHours} hours"
            );
        }

        return new CdsHooksSettings(
            Checked(Hook, "hook", "a hook such as patient-view"),
            Checked(Code, "code", "the model's code, as system|code"),
            Outcome is null ? null : Checked(Outcome, "outcome", "a code, as system|code"),
            Percent ?? false,
            Complement ?? false,
            (int?)MaxAgeHours ?? DefaultMaxAgeHours
        );
    }

    private static string Checked(string? text, string field, string accepted) =>
        string.IsNullOrWhiteSpace(text?.Split('|')[^1])
            ? throw ErrorCode.MissingField.At($"cdsHooks.{field}", $"cdsHooks.{field} is required.", accepted)
            : UserText.Check(text.Trim(), MaxCharacters, $"cdsHooks.{field}");
}
