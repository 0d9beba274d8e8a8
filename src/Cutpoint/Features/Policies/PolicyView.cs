using System.Text.Json.Serialization;
using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;
using Cutpoint.Features.Reports;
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
        "warnings":[], "byBreakEven":{"breakEvens":[0.33, 0.5, 0.67],
        "levels":[{"level":"very low", "thresholds":[0.52, 0.69, 0.88]}]}}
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
    /// <summary>Like a level, for the cases without h. Left out while h is required and no such case has an outcome.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LevelView? WithoutH { get; init; }

    /// <summary>The thresholds for cases with stakes of their own.</summary>
    public BreakEvenTable? ByBreakEven { get; init; }

    /// <summary>Left out without a horizon, as are the next three.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? HorizonDays { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? OutcomeAtHorizon { get; init; }

    /// <summary>The UTC day that the policy is for. It has learned from the cases of earlier days.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateOnly? Day { get; init; }

    /// <summary>Also left out of a past version, and while a large deployment is first counted.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CaseAges? Cases { get; init; }

    /// <summary>Left out for a learner that does not follow drift.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public AdaptationView? Adaptation { get; init; }

    /// <summary>Left out unless one waits for approval.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ProposalView? Proposal { get; init; }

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
            Pinned: snapshot.Pinned is null
                ? null
                : PinnedView.Of(snapshot.Deciding, snapshot.Settings.WordsInUse, snapshot.Settings) with
                {
                    Reason = snapshot.Pin?.Reason,
                },
            Warnings: warnings
        )
        {
            WithoutH = LevelView.WithoutH(snapshot),
            ByBreakEven = snapshot.ByBreakEven(),
            Adaptation = snapshot.Policy.Adaptation is { } adaptation ? AdaptationView.Of(adaptation) : null,
            Proposal = snapshot.Proposal is { } proposal ? ProposalView.Of(proposal) : null,
            HorizonDays = learning.Horizon?.Days,
            OutcomeAtHorizon = Bit.Of(learning.Horizon?.Outcome),
            Day = learning.Horizon is null ? null : DateOnly.FromDayNumber(snapshot.Calendar.Today),
        };
    }
}

/// <param name="Threshold">Negative where the level always decides 1.</param>
/// <param name="MeanUtility">What the threshold would have earned per case on this level's outcomes.</param>
/// <param name="UtilityGapBound">With 95% confidence, the most that the best threshold earns per case above this one.</param>
/// <param name="Evidence">The lowest and highest b with an outcome.</param>
/// <param name="Level">Null for the cases without h.</param>
public sealed record LevelView(
    string? Level,
    double Threshold,
    long Outcomes,
    long Positives,
    double? MeanUtility,
    double? UtilityGapBound,
    EvidenceRange? Evidence
)
{
    /// <summary>The young cases that the adaptive learner has used too; left out if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public YoungView? Young { get; init; }

    internal static IReadOnlyList<LevelView> All(Snapshot snapshot) =>
        [.. snapshot.Settings.Levels.Names.Zip(snapshot.Policy.Levels, Of)];

    internal static LevelView? WithoutH(Snapshot snapshot) =>
        snapshot.Policy.WithoutH?.Levels is [var only] ? Of(name: null, only) : null;

    private static LevelView Of(string? name, LevelPolicy level) =>
        new(
            name,
            Threshold: Millionths.ToDouble(level.Rule.Threshold),
            Outcomes: level.AllOutcomes.Count,
            Positives: level.AllOutcomes.Positives,
            MeanUtility: level.MeanUtility,
            UtilityGapBound: level.UtilityGapBound,
            Evidence: level is { LowestB: { } low, HighestB: { } high }
                ? new EvidenceRange(Millionths.ToDouble(low), Millionths.ToDouble(high))
                : null
        )
        {
            Young = level.Young.Followed > 0 ? new YoungView(level.Young.Outcomes.Count, level.Young.Pending) : null,
        };
}

/// <param name="Outcomes">These are among the level's outcomes. Its utility, bound and evidence are of the mature cases alone.</param>
public sealed record YoungView(long Outcomes, long Pending);

public sealed record EvidenceRange(double From, double To);
