using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Policies;

/// <summary>One threshold on b per level of h. The decision is 1 when b is strictly above it.</summary>
/// <param name="PolicyVersion">Rises with every change to the counts or settings.</param>
/// <param name="Levels">What has been learned so far. These decide unless a version is pinned.</param>
[Example(
    """
        {"deployment":"default", "learner":"threshold", "learnerRevision":1, "feedback":"full", "policyVersion":813,
        "breakEven":0.5, "levels":[{"level":"very low", "threshold":0.69, "outcomes":190, "positives":41,
        "meanUtility":0.61, "utilityGapBound":0.86, "evidence":{"from":0.02, "to":0.93}}], "pinned":null,
        "warnings":[]}
        """
)]
public sealed record PolicyView(
    string Deployment,
    string Learner,
    int LearnerRevision,
    string Feedback,
    long PolicyVersion,
    double BreakEven,
    IReadOnlyList<LevelView> Levels,
    PinnedView? Pinned,
    IReadOnlyList<Finding> Warnings
)
{
    internal static PolicyView Of(string deployment, Snapshot snapshot, IReadOnlyList<Finding> warnings)
    {
        var learning = snapshot.Settings.Learning;
        return new PolicyView(
            Deployment: deployment,
            Learner: learning.Kind.Name,
            LearnerRevision: learning.Kind.Revision,
            Feedback: LearnerSettings.NameOf(learning.Feedback),
            PolicyVersion: snapshot.Version,
            BreakEven: Millionths.ToDouble(learning.Utility.BreakEven),
            Levels: LevelView.All(snapshot),
            Pinned: snapshot.Pinned is { } pinned
                ? new PinnedView(pinned.Version, pinned.Settings.Learning.Kind.Name, LevelView.All(pinned))
                : null,
            Warnings: warnings
        );
    }
}

/// <summary>The approved version that decides while it is pinned.</summary>
public sealed record PinnedView(long PolicyVersion, string Learner, IReadOnlyList<LevelView> Levels);

/// <param name="Threshold">Negative where the level always decides 1.</param>
/// <param name="MeanUtility">What the threshold would have earned per case on this level's outcomes.</param>
/// <param name="UtilityGapBound">With 95% confidence, the most that the best threshold earns per case above this one.</param>
/// <param name="Evidence">The lowest and highest b with an outcome.</param>
public sealed record LevelView(
    string Level,
    double Threshold,
    long Outcomes,
    long Positives,
    double? MeanUtility,
    double? UtilityGapBound,
    EvidenceRange? Evidence
)
{
    internal static IReadOnlyList<LevelView> All(Snapshot snapshot) =>
        [.. snapshot.Settings.Levels.Names.Zip(snapshot.Policy.Levels, Of)];

    private static LevelView Of(string name, LevelPolicy level) =>
        new(
            name,
            Threshold: Millionths.ToDouble(level.Rule.Threshold),
            Outcomes: level.Outcomes.Count,
            Positives: level.Outcomes.Positives,
            MeanUtility: level.MeanUtility,
            UtilityGapBound: level.UtilityGapBound,
            Evidence: level is { LowestB: { } low, HighestB: { } high }
                ? new EvidenceRange(Millionths.ToDouble(low), Millionths.ToDouble(high))
                : null
        );
}

public sealed record EvidenceRange(double From, double To);
