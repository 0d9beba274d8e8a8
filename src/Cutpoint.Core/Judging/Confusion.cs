using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Judging;

/// <summary>
/// A confusion matrix: how many cases had each pair of decision and outcome. A mean over runs need not be whole.
/// </summary>
public readonly record struct Confusion(
    double TruePositive,
    double FalsePositive,
    double FalseNegative,
    double TrueNegative
)
{
    internal double Cases => TruePositive + FalsePositive + FalseNegative + TrueNegative;

    public static Confusion operator +(Confusion a, Confusion b) =>
        new(
            a.TruePositive + b.TruePositive,
            a.FalsePositive + b.FalsePositive,
            a.FalseNegative + b.FalseNegative,
            a.TrueNegative + b.TrueNegative
        );

    /// <summary>One case, by how often it was acted on and how likely its outcome of 1 is.</summary>
    internal static Confusion Of(double acted, double p) =>
        new(acted * p, acted * (1 - p), (1 - acted) * p, (1 - acted) * (1 - p));

    internal Confusion Times(double weight) =>
        new(weight * TruePositive, weight * FalsePositive, weight * FalseNegative, weight * TrueNegative);
}

/// <summary>Each with its 95% interval; null where it has no cases or cannot be known.</summary>
/// <param name="ActedOn">A lender's approval rate.</param>
/// <param name="PositivePredictiveValue">One minus a lender's bad rate.</param>
public sealed record Rates(
    Estimate? ActedOn,
    Estimate? Sensitivity,
    Estimate? Specificity,
    Estimate? PositivePredictiveValue,
    Estimate? NegativePredictiveValue
)
{
    internal static Rates Of(Confusion counts, double designEffect)
    {
        var (tp, fp, fn, tn) = counts;
        return new Rates(
            ActedOn: Share(tp + fp, counts.Cases, designEffect),
            Sensitivity: Share(tp, tp + fn, designEffect),
            Specificity: Share(tn, tn + fp, designEffect),
            PositivePredictiveValue: Share(tp, tp + fp, designEffect),
            NegativePredictiveValue: Share(tn, tn + fn, designEffect)
        );
    }

    internal static Estimate? Share(double part, double whole, double designEffect) =>
        whole > 0 ? Estimate.OfRate(Math.Min(1, part / whole), whole / designEffect) : null;
}
