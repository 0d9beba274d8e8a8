namespace Cutpoint.Deployments;

/// <summary>
/// A team's own labels for decisions and outcomes, which the console and the reports use. A storage format.
/// </summary>
/// <param name="Decision1">Such as Grant.</param>
/// <param name="Decision0">Such as Decline.</param>
/// <param name="Outcome1">Such as Repaid.</param>
/// <param name="Outcome0">Such as Defaulted.</param>
/// <param name="H">What the person gives, as in "When the grade is A".</param>
/// <param name="Unit">Of the utility, such as EUR; empty for none.</param>
public sealed record Vocabulary(
    string Decision1,
    string Decision0,
    string Outcome1,
    string Outcome0,
    string H,
    string Unit
)
{
    public static Vocabulary Plain { get; } = new("act", "do not act", "yes", "no", "your confidence", Unit: "");

    /// <summary>For someone who may not be the person who gave the confidence.</summary>
    internal Vocabulary ForOthers =>
        this with
        {
            H = H.StartsWith("your ", StringComparison.OrdinalIgnoreCase) ? $"the recorded {H[5..]}" : H,
        };
}
