namespace Cutpoint.Core.Learning;

public enum FeedbackMode
{
    /// <summary>Every case gets an outcome, whatever was decided.</summary>
    Full,

    /// <summary>Only a case that was acted on gets an outcome.</summary>
    Selective,
}

/// <summary>Everything but the counts that a policy depends on.</summary>
/// <param name="ExplorationRate">Under selective feedback, the highest chance, in millionths, of a decision of 1 at or
/// below the threshold.</param>
public sealed record LearnerSettings(
    LearnerKind Kind,
    Utility Utility,
    FeedbackMode Feedback = FeedbackMode.Full,
    int ExplorationRate = LearnerSettings.DefaultExplorationRate
)
{
    public const int DefaultExplorationRate = 50_000;

    public static LearnerSettings Default { get; } = new(LearnerKind.Threshold, Utility.Default);

    public static string NameOf(FeedbackMode mode) => mode == FeedbackMode.Full ? "full" : "selective";

    public static FeedbackMode FeedbackNamed(string name) =>
        name.Trim().ToLowerInvariant() switch
        {
            "full" => FeedbackMode.Full,
            "selective" => FeedbackMode.Selective,
            _ => throw new InvalidInputException(
                "feedback",
                $"feedback cannot be {UserText.Quote(name)}.",
                "full or selective"
            ),
        };
}
