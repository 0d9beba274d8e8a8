using Cutpoint.Core;
using Cutpoint.Core.Learning;

namespace Cutpoint.Deployments;

/// <summary>
/// What a second person approves beside the pinned version: the settings that reach decisions in spite of a pin. A
/// storage format.
/// </summary>
internal sealed record ApprovalTerms(
    double ExplorationRate,
    double? ExploreAbove,
    Vocabulary Words,
    decimal? ExploreMaxLoss = null
)
{
    public static ApprovalTerms Of(DeploymentSettings settings) =>
        new(
            Millionths.ToDouble(settings.Learning.ExplorationRate),
            Millionths.ToDouble(settings.Learning.ExploreAbove),
            settings.Words,
            Amount.ToDecimal(settings.Learning.MaxExploredLoss)
        );

    /// <summary>The same settings, exploring no more than these terms allow.</summary>
    public LearnerSettings Limit(LearnerSettings learning) =>
        learning.LimitedBy(
            learning with
            {
                ExplorationRate = Millionths.FromProbability(ExplorationRate, "explorationRate"),
                ExploreAbove = Millionths.FromProbability(ExploreAbove, "exploreAbove"),
                MaxExploredLoss = Amount.Of(ExploreMaxLoss, "exploreMaxLoss"),
            }
        );
}
