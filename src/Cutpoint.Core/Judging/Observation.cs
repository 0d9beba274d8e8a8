using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Judging;

/// <summary>What a <see cref="Scorer"/> takes of a case.</summary>
/// <param name="P">Its outcome, or the true probability of a 1; null if it is not known.</param>
/// <param name="Weight">As in <see cref="SampledCase"/>.</param>
internal readonly record struct Observation(double? P, double Weight, long Subject)
{
    private Payoffs Own { get; init; }

    private double? Value { get; init; }

    /// <summary>It has stakes or a value of its own.</summary>
    public bool IsPriced => Own.Gain > 0 || Value is not null;

    /// <summary>Its outcome if it is plain, which is to have nothing else to tell it from other cases.</summary>
    public bool? PlainOutcome =>
        Weight == 1 && Subject == Subjects.None && !IsPriced && P is { } p && p * (1 - p) == 0 ? p == 1 : null;

    public static Observation Of(bool? y, double weight, long subject) =>
        new(y is { } known ? (known ? 1 : 0) : null, weight, subject);

    /// <summary>With its outcome even if that came early.</summary>
    public static Observation Of(in SampledCase each) =>
        Of(each.Y, each.Weight, each.Cluster).At(each.Case.Stakes, each.Case.Value);

    public Observation At(Stakes stakes, long? value) =>
        this with
        {
            Own = stakes.AreGiven ? Payoffs.Of(stakes) : default,
            Value = value is { } amount ? Amount.ToDouble(amount) : null,
        };

    public Payoffs StakesOr(Payoffs usual) => Own.Gain > 0 ? Own : usual;

    /// <summary>Its stakes as they turned out: its value if that is known, for either outcome.</summary>
    public Payoffs RealisedOr(Payoffs usual) => Value is { } value ? new(value, -value) : StakesOr(usual);

    /// <summary>What deciding 1 brought over deciding 0, unweighted; 0 if that is not known.</summary>
    public double WorthOr(Payoffs usual) => P is { } p ? RealisedOr(usual).WorthOfActing(p) : 0;
}
