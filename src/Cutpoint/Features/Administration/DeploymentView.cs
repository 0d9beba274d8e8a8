using System.Text.Json.Serialization;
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
/// <param name="Words">Those in use. Under approval, they are the ones that were approved.</param>
/// <param name="PendingWords">Words that have been set and take effect with the next approved proposal, if any.</param>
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
    DateOnly? LearnFrom,
    Vocabulary Words,
    bool RequireApproval,
    Vocabulary? PendingWords
)
{
    /// <summary>Null unless its learner has a newer revision, which setting learnerRevision moves to.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? NewerLearnerRevision { get; init; }

    /// <summary>No case is explored that could lose more. Left out if there is no such cap.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public decimal? ExploreMaxLoss { get; init; }

    /// <summary>A case may lack h.</summary>
    public bool HOptional { get; init; }

    /// <summary>The band of b in which people are asked for h; null if they always are.</summary>
    public IReadOnlyList<double>? AskBetween { get; init; }

    /// <summary>The share of the other cases that are asked about.</summary>
    public double AskOutside { get; init; } = Millionths.ToDouble(AskingRule.DefaultOutside);

    /// <summary>The share of subjects, or else of cases, for which the score and the advice are shown.</summary>
    public double ShowShare { get; init; } = 1;

    /// <summary>Older cases are made anonymous. Null if they are kept.</summary>
    public int? RetentionDays { get; init; }

    /// <summary>Null unless it is offered by CDS Hooks.</summary>
    public CdsHooksSettings? CdsHooks { get; init; }

    /// <summary>The model's name and version; empty if it was not given, as are the next two.</summary>
    public string Model { get; init; } = "";

    public string IntendedUse { get; init; } = "";

    public string Owner { get; init; } = "";

    /// <summary>The names of those that it has learned for, oldest first. Left out until the first switch.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Models { get; init; }

    internal static DeploymentView Of(Deployment deployment)
    {
        var now = deployment.Current;
        return Of(now.Settings) with
        {
            Name = deployment.Name,
            PolicyVersion = now.Version,
            PinnedVersion = now.PinnedVersion,
            Outcomes = now.Outcomes,
            CreatedAt = Timestamp.ToUtc(deployment.CreatedAt),
        };
    }

    /// <summary>Settings alone, as of a backtest or a pinned version.</summary>
    internal static DeploymentView Of(DeploymentSettings settings)
    {
        var (levels, learning, description) = settings;
        return new DeploymentView(
            Name: "",
            Description: description,
            Levels: levels.Names,
            Edges: [.. levels.Edges.Select(Millionths.ToDouble)],
            Utility: UtilityTable.Of(learning.Utility),
            BreakEven: Millionths.ToDouble(learning.Utility.BreakEven),
            Learner: learning.Kind.Name,
            LearnerRevision: learning.Kind.Revision,
            Feedback: LearnerSettings.NameOf(learning.Feedback),
            ExplorationRate: Millionths.ToDouble(learning.ExplorationRate),
            PolicyVersion: 0,
            PinnedVersion: null,
            Outcomes: 0,
            CreatedAt: default,
            ExploreAbove: Millionths.ToDouble(learning.ExploreAbove),
            HorizonDays: learning.Horizon?.Days,
            OutcomeAtHorizon: Bit.Of(learning.Horizon?.Outcome),
            LearnFrom: learning.LearnFrom,
            Words: settings.WordsInUse,
            RequireApproval: settings.RequireApproval,
            PendingWords: settings.Words == settings.WordsInUse ? null : settings.Words
        )
        {
            NewerLearnerRevision = settings.NewerLearner?.Revision,
            ExploreMaxLoss = Amount.ToDecimal(learning.MaxExploredLoss),
            HOptional = learning.Asking.IsOptional,
            AskBetween = learning.Asking.Ends,
            AskOutside = Millionths.ToDouble(learning.Asking.Outside),
            ShowShare = Millionths.ToDouble(learning.Stretch.ShowShare),
            CdsHooks = settings.CdsHooks,
            Model = settings.Facts.Model,
            IntendedUse = settings.Facts.IntendedUse,
            Owner = settings.Facts.Owner,
            RetentionDays = settings.RetentionDays,
            Models = settings.Models is [] ? null : settings.Models,
        };
    }
}

/// <param name="NextCursor">Pass it as `cursor` for the next page; null on the last.</param>
internal sealed record DeploymentPage(IReadOnlyList<DeploymentView> Items, string? NextCursor);
