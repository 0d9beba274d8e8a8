using System.Text.Json.Serialization;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Policies;

/// <summary>One version's rule as it decides while it is pinned.</summary>
/// <param name="ExplorationRate">The lowest of its own, today's and the approved one. 0 under full feedback.</param>
/// <param name="ExploreAbove">The highest of its own, today's and the approved one.</param>
/// <param name="Reason">Why it was pinned.</param>
/// <param name="Words">The words in which its recommendations are shown.</param>
public sealed record PinnedView(
    long PolicyVersion,
    string Learner,
    IReadOnlyList<LevelView> Levels,
    double BreakEven,
    double ExplorationRate,
    double? ExploreAbove,
    string? Reason,
    Vocabulary Words
)
{
    /// <summary>As in the policy.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LevelView? WithoutH { get; init; }

    /// <summary>With the next three, that version's settings of the same names.</summary>
    public bool HOptional { get; init; }

    public IReadOnlyList<double>? AskBetween { get; init; }

    public double AskOutside { get; init; }

    public double ShowShare { get; init; } = 1;

    /// <summary>The model whose scores it is for. Left out until the deployment's first switch.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Model { get; init; }

    /// <summary>Its thresholds for cases with stakes of their own.</summary>
    public BreakEvenTable? ByBreakEven { get; init; }

    /// <summary>The lowest of its own, today's and the approved one. Left out if there is none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public decimal? ExploreMaxLoss { get; init; }

    /// <summary>The levels, and last the cases without h.</summary>
    internal IEnumerable<LevelView> AllLevels => WithoutH is null ? Levels : Levels.Append(WithoutH);

    /// <param name="newest">The settings that know every model's name.</param>
    internal static PinnedView Of(Snapshot deciding, Vocabulary words, DeploymentSettings newest)
    {
        var learning = deciding.Settings.Learning;
        return new PinnedView(
            deciding.Version,
            learning.Kind.Name,
            LevelView.All(deciding),
            BreakEven: Millionths.ToDouble(learning.Utility.BreakEven),
            ExplorationRate: learning.Feedback == FeedbackMode.Selective
                ? Millionths.ToDouble(learning.ExplorationRate)
                : 0,
            ExploreAbove: Millionths.ToDouble(learning.ExploreAbove),
            Reason: null,
            words
        )
        {
            WithoutH = LevelView.WithoutH(deciding),
            HOptional = learning.Asking.IsOptional,
            AskBetween = learning.Asking.Ends,
            AskOutside = Millionths.ToDouble(learning.Asking.Outside),
            ShowShare = Millionths.ToDouble(learning.Stretch.ShowShare),
            Model = newest.Models is [] ? null : newest.NameOf(deciding.Settings.Model),
            ByBreakEven = deciding.ByBreakEven(),
            ExploreMaxLoss = Amount.ToDecimal(learning.MaxExploredLoss),
        };
    }
}

/// <summary>A change that waits for a second person.</summary>
/// <param name="Id">What the approver names, so that they cannot approve another by mistake.</param>
/// <param name="Version">The version to pin; null for a proposal to stop requiring approval.</param>
public sealed record ProposalView(long Id, long? Version, string Reason, string By, DateTime At)
{
    internal static ProposalView Of(Proposal proposal) =>
        new(
            proposal.Id,
            proposal.Detail.Version,
            proposal.Detail.Reason!,
            By: proposal.Detail.ProposedBy!,
            Timestamp.ToUtc(proposal.At)
        );
}
