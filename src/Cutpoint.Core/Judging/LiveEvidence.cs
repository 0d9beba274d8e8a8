using System.Text.Json.Serialization;
using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Judging;

/// <summary>A case on record. Probabilities are in millionths.</summary>
/// <param name="Decision">Null for an imported case.</param>
/// <param name="Probability">The chance that it had of a decision of 1.</param>
/// <param name="Y">Reported or assumed.</param>
public readonly record struct RecordedCase(
    int Level,
    int? H,
    int B,
    bool? Decision,
    int Probability,
    bool? Action,
    bool? Y,
    bool IsMature
);

/// <summary>The performance of one rule on a deployment's mature decided cases.</summary>
/// <param name="Rule">cutpoint for the decisions really made, or one of <see cref="SimpleRules"/>.</param>
/// <param name="Confusion">Of the cases with an outcome. Null under selective feedback.</param>
public sealed record Standing(string Rule, Gain AgainstModel, Confusion? Confusion, Rates Rates)
{
    public const string Cutpoint = "cutpoint";

    /// <summary>
    /// What it brought in all over never acting, on the cases with an outcome. Left out unless cases have stakes or
    /// values of their own, and if it would have acted on cases that were refused.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Earned { get; init; }

    /// <summary>Null without cases.</summary>
    internal static Standing? Of(string rule, Scorer scorer, bool isSelective, double designEffect) =>
        scorer.Gain(designEffect) is { } gain
            ? new(rule, gain, isSelective ? null : scorer.Counts.Known, scorer.Counts.Rates(isSelective, designEffect))
            {
                Earned = scorer.Earned,
            }
            : null;
}

/// <summary>
/// The override rate: what people did with the advice, on the cases where it was shown and their action was reported.
/// </summary>
/// <param name="ActedAgainst">They acted although the decision was 0.</param>
/// <param name="DeclinedAgainst">They did not although it was 1.</param>
/// <param name="PersonRight">Of those two together, as are the next two. Right is acting when y = 1, and not when y = 0.</param>
/// <param name="NotKnown">Young, or without an outcome.</param>
public sealed record Overruling(
    long Cases,
    Estimate Rate,
    long ActedAgainst,
    long DeclinedAgainst,
    long PersonRight,
    long AdviceRight,
    long NotKnown
);

/// <summary>The evaluation of a deployment on its own record. A part is null while it has no cases.</summary>
/// <param name="Standings">The decisions really made, then the simple alternatives. Empty until a decided case is mature.</param>
/// <param name="AgainstPeople">The decisions against what people finally did.</param>
/// <param name="YoungAgainstModel">Of the young cases, which are in none of the other comparisons.</param>
/// <param name="DecisionCurve">Of the mature cases with an outcome, imported ones included.</param>
public sealed record LiveEvidence(
    IReadOnlyList<Standing> Standings,
    Gain? AgainstPeople,
    Gain? YoungAgainstModel,
    Overruling? Overruling,
    IReadOnlyList<GroupResult> Groups,
    DecisionCurve? DecisionCurve
)
{
    public ChanceCalibration? Chance { get; init; }

    /// <summary>Of the cases whose advice was shown. The standings are of the advice, whatever people did with it.</summary>
    public ActionEvidence? Actions { get; init; }

    /// <summary>The same of the cases whose advice was withheld. Left out if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ActionEvidence? Withheld { get; init; }

    /// <summary>
    /// About how many mature decided cases in all would make a gain over the model of the estimated size clear. Null if it is clear, or no gain is in sight.
    /// </summary>
    public long? CasesNeeded { get; init; }
}
