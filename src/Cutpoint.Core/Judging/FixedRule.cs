using System.Text.Json.Serialization;
using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Judging;

/// <summary>How thresholds that are held fixed do on past cases with an outcome, beside the simple alternatives.</summary>
/// <param name="From">The day of the first decision; null if the cases have no dates, as is that of the last.</param>
/// <param name="Rate">Of the outcome 1.</param>
/// <param name="Standings">The rule, named fixed, and then the baselines. Those that learn are the best in hindsight.</param>
/// <param name="BestLevel">The level from which the baseline `level` acts; null if it never does.</param>
public sealed record Evaluation(
    long Cases,
    DateOnly? From,
    DateOnly? To,
    Estimate Rate,
    double MeanB,
    IReadOnlyList<double> Thresholds,
    IReadOnlyList<Standing> Standings,
    string? BestLevel,
    string TradeOff
)
{
    /// <summary>What the rule trades against the model, in words.</summary>
    public string TradeOff { get; init; } = Slots.Plain(TradeOff);

    internal string TradeOffTemplate { get; } = TradeOff;

    /// <summary>Left out if the rule has none for such cases.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? ThresholdWithoutH { get; init; }
}

/// <summary>The evidence for one set of thresholds, as against a learner that moves.</summary>
/// <param name="InSample">On the cases that the thresholds were learned from, which flatters them.</param>
/// <param name="Groups">In-sample too.</param>
/// <param name="OutOfTime">
/// Of the rule that the same learner had on the first day of the last third of the cases, scored on that third. Null if the cases have no dates, or are too few.
/// </param>
/// <param name="OutcomesBefore">How many outcomes that earlier rule had learned from.</param>
public sealed record FixedRule(
    Evaluation InSample,
    IReadOnlyList<GroupResult> Groups,
    Evaluation? OutOfTime,
    long? OutcomesBefore
)
{
    public const string Name = "fixed";
}
