using System.Text.Json.Serialization;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Planning;
using Cutpoint.Core.Randomising;

namespace Cutpoint.Features.Reports;

/// <summary>The diagnostics of a replay on live data, and what the decisions really made have earned.</summary>
/// <param name="Interactions">All cases of the period, imported ones included.</param>
/// <param name="Pending">Cases without an outcome.</param>
/// <param name="Warnings">Those about the score, the levels and alignment are of the period, and the others of the present.</param>
/// <param name="Performance">Imported cases are not in it: nothing was decided for them. Nor are young ones. It has no comparisons under selective feedback, with lost cases, or if cases share a subject.</param>
/// <param name="Cases">Null without a horizon.</param>
/// <param name="From">The first day of the period; null if none was asked for.</param>
/// <param name="To">The day after its last.</param>
/// <param name="Months">Each that has cases, by the day of the decision.</param>
/// <param name="Evidence">Over all decided cases, with or without an outcome.</param>
/// <param name="ThresholdRanges">For each threshold of the rule in use.</param>
/// <param name="Auc">Of the mature cases with an outcome, imported ones included.</param>
public sealed record Report(
    string Deployment,
    long PolicyVersion,
    long Interactions,
    long Imported,
    long Outcomes,
    long Pending,
    DateTime? OldestPendingAt,
    IReadOnlyList<Finding> Warnings,
    Performance Performance,
    string? PerformanceCaveat,
    Alignment Alignment,
    Calibration Calibration,
    CaseAges? Cases,
    DateOnly? From,
    DateOnly? To,
    IReadOnlyList<MonthView> Months,
    LiveEvidence Evidence,
    IReadOnlyList<ThresholdRange> ThresholdRanges,
    AucView Auc
)
{
    /// <summary>The cases that all but the counts, the months and the fixed rules are of.</summary>
    public SampleView? Sample { get; init; }

    /// <summary>The thresholds in use, on the mature cases from before their version, at that version's utility and whatever the period. Null if it has learned nothing.</summary>
    public FixedRule? FixedRule { get; init; }

    /// <summary>The same for the thresholds of a proposal that waits.</summary>
    public FixedRule? ProposedRule { get; init; }

    /// <summary>Null if Cutpoint decided no case that has an h.</summary>
    public BlindShare? Blind { get; init; }

    /// <summary>Left out unless a case may lack h, as is the next.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public AnswerShare? Answers { get; init; }

    /// <summary>Of the rule in use.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public RuleWithoutH? WithoutH { get; init; }

    /// <summary>What asking in all cases, half, 30% or none is worth. Null with under 100 answers that can be scored.</summary>
    public IReadOnlyList<AskingChoice>? Asking { get; init; }

    /// <summary>The newest stretch of a randomised trial in the period, also from before learnFrom. Null if there is none.</summary>
    public Trial? Trial { get; init; }

    /// <summary>Which model each stretch used. Live use compares each case with its own. Left out until a switch, as is the next.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<ModelUse>? Models { get; init; }

    /// <summary>The mature outcomes that the deciding model has really scored. The curves, the calibration and the warnings are of those.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? ScoredByModel { get; init; }

    /// <summary>How many patients or borrowers the cases are of. Left out unless some case names its subject.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? Subjects { get; init; }

    /// <summary>Left out unless mature cases were lost to follow-up.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FollowUpView? FollowUp { get; init; }

    internal bool HasPeriod => From is not null || To is not null;
}
