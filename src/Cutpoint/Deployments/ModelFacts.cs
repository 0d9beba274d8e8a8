using Cutpoint.Core;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Deployments;

/// <summary>What a team says of its model, for the validation report. A text is empty until it is given. A storage format.</summary>
/// <param name="Model">Its name and version.</param>
/// <param name="IntendedUse">The cases that it is for.</param>
/// <param name="Owner">Who answers for it.</param>
internal sealed record ModelFacts(string Model, string IntendedUse, string Owner)
{
    /// <summary>What a first model without a name is called once it has been replaced.</summary>
    public const string Unnamed = "original";

    private const int MaxCharacters = 500;

    public static ModelFacts None { get; } = new("", "", "");

    /// <summary>The name of a model, as a request gives it.</summary>
    public static string Checked(string name, string field) => UserText.Check(name.Trim(), MaxCharacters, field);

    /// <summary>The same for a model other than the only one that the deployment has had.</summary>
    public static string Other(string? name, DeploymentSettings settings)
    {
        const string Accepted = "the name of the other model, such as model=v2";
        var other = Checked(
            name ?? throw ErrorCode.MissingField.At("model", "Say whose scores these are.", Accepted),
            "model"
        );
        return settings.Models is [] && other == (settings.Facts.Model == "" ? Unnamed : settings.Facts.Model)
            ? throw new InvalidInputException(
                "model",
                $"{UserText.Quote(other)} is the name of the model in use.",
                Accepted
            )
            : other;
    }
}
