using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Administration;

public sealed record UtilityTable(
    decimal TruePositive,
    decimal FalsePositive,
    decimal FalseNegative,
    decimal TrueNegative
)
{
    internal static UtilityTable Of(Utility utility) =>
        new(utility.TruePositive, utility.FalsePositive, utility.FalseNegative, utility.TrueNegative);
}

/// <summary>One decision task with one model.</summary>
/// <param name="Edges">Empty if a numeric h names its level.</param>
/// <param name="BreakEven">Deciding 1 pays when the chance of y = 1 is above this.</param>
/// <param name="Outcomes">How many outcomes it has learned from.</param>
public sealed record DeploymentView(
    string Name,
    string Description,
    IReadOnlyList<string> Levels,
    IReadOnlyList<double> Edges,
    UtilityTable Utility,
    double BreakEven,
    string Learner,
    int LearnerRevision,
    string Feedback,
    double ExplorationRate,
    long PolicyVersion,
    long? PinnedVersion,
    long Outcomes,
    DateTime CreatedAt,
    double? ExploreAbove,
    int? HorizonDays,
    int? OutcomeAtHorizon,
    DateOnly? LearnFrom
)
{
    internal static DeploymentView Of(Deployment deployment)
    {
        var now = deployment.Current;
        var levels = now.Settings.Levels;
        var learning = now.Settings.Learning;
        return new DeploymentView(
            Name: deployment.Name,
            Description: now.Settings.Description,
            Levels: levels.Names,
            Edges: [.. levels.Edges.Select(Millionths.ToDouble)],
            Utility: UtilityTable.Of(learning.Utility),
            BreakEven: Millionths.ToDouble(learning.Utility.BreakEven),
            Learner: learning.Kind.Name,
            LearnerRevision: learning.Kind.Revision,
            Feedback: LearnerSettings.NameOf(learning.Feedback),
            ExplorationRate: Millionths.ToDouble(learning.ExplorationRate),
            PolicyVersion: now.Version,
            PinnedVersion: now.PinnedVersion,
            Outcomes: now.Outcomes,
            CreatedAt: Timestamp.ToUtc(deployment.CreatedAt),
            ExploreAbove: learning.ExploreAbove is { } floor ? Millionths.ToDouble(floor) : null,
            HorizonDays: learning.Horizon?.Days,
            OutcomeAtHorizon: Bit.Of(learning.Horizon?.Outcome),
            LearnFrom: learning.LearnFrom
        );
    }
}

/// <param name="NextCursor">Pass it as `cursor` for the next page; null on the last.</param>
internal sealed record DeploymentPage(IReadOnlyList<DeploymentView> Items, string? NextCursor);
