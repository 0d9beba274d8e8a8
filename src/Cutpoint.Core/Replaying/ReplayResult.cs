using System.Text.Json.Serialization;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;

namespace Cutpoint.Core.Replaying;

/// <param name="Reference">What regret is measured against: cells or thresholds.</param>
public sealed record ReplayResult(
    int Rows,
    int Runs,
    string Reference,
    IReadOnlyList<LearnerResult> Learners,
    Verdict Verdict
)
{
    /// <summary>For a replay in order or by date: each learner's decisions, in the order of the file.</summary>
    public IReadOnlyList<bool[]>? Decisions { get; init; }
}

/// <param name="Regret">The mean over the runs at the last row; low and high are its 95% band, for the luck of the order alone.</param>
/// <param name="MeanUtility">Per decision.</param>
/// <param name="Thresholds">What a live learner makes of the whole file; null for a baseline.</param>
public sealed record LearnerResult(
    string Learner,
    double Regret,
    double RegretLow,
    double RegretHigh,
    double WorstRegret,
    double MeanUtility,
    IReadOnlyList<double>? Thresholds,
    IReadOnlyList<RegretPoint> Curve
)
{
    /// <summary>
    /// The utility per decision above the model's, with a 95% interval for the luck of the cases and their order.
    /// </summary>
    public Estimate AgainstModel { get; init; } = new(0, 0, 0);

    /// <summary>What it brought in all over never acting. Left out unless cases have stakes or values of their own.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Earned { get; init; }

    /// <summary>The means over the runs.</summary>
    public Confusion Confusion { get; init; }

    /// <summary>So many rows are worth one independent case, where subjects have several or cases were lost.</summary>
    public double DesignEffect { get; init; } = 1;

    public Rates Rates => Rates.Of(Confusion, DesignEffect);

    public IReadOnlyList<GroupResult> Groups { get; init; } = [];

    /// <summary>One for each threshold.</summary>
    public IReadOnlyList<ThresholdRange>? ThresholdRanges { get; init; }

    /// <summary>Left out unless a case may lack h.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public RuleWithoutH? WithoutH { get; init; }

    /// <summary>For a replay by date: each month that has cases.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<MonthResult>? Months { get; init; }
}

/// <param name="Month">Its first day.</param>
public sealed record MonthResult(DateOnly Month, int Cases, int ActedOn)
{
    public double Share => (double)ActedOn / Cases;
}

public sealed record RegretPoint(int Decisions, double Regret, double Low, double High);
