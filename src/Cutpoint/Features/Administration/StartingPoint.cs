using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;

namespace Cutpoint.Features.Administration;

/// <summary>Words and settings that suit a kind of team, for it to adjust.</summary>
internal sealed record StartingPoint(string Name, Vocabulary Words, Utility Utility, FeedbackMode Feedback)
{
    public static IReadOnlyList<StartingPoint> All { get; } =
    [
        new(
            "clinic",
            new Vocabulary(
                "Treat",
                "Do not treat",
                "Needed treatment",
                "Did not need it",
                "the clinician's confidence",
                Unit: "points"
            ),
            new Utility(0, -1, -3, 0),
            FeedbackMode.Full
        ),
        new(
            "lender",
            new Vocabulary("Grant", "Decline", "Repaid", "Defaulted", "the grade", Unit: "loan profits"),
            new Utility(1, -4, 0, 0),
            FeedbackMode.Selective
        ),
    ];

    public static StartingPoint Named(string name) =>
        All.FirstOrDefault(point => point.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InvalidInputException(
            "startFrom",
            $"startFrom cannot be {UserText.Quote(name)}.",
            "clinic or lender"
        );

    public DeploymentSettings Over(DeploymentSettings current) =>
        current with
        {
            Words = Words,
            Learning = current.Learning with
            {
                Kind = current.Learning.Kind.Becoming(LearnerKind.Adaptive, current.Levels),
                Utility = Utility,
                Feedback = Feedback,
            },
        };
}
