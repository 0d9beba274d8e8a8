using Cutpoint.Core.Counting;
using MathNet.Numerics;

namespace Cutpoint.Core.Diagnostics;

/// <summary>
/// Cox's logistic recalibration, by maximum likelihood with Wald intervals. Cases whose b is 0 or 1 have no log-odds,
/// and are left out.
/// <code>
/// logit P(y = 1) = intercept + slope × logit b
/// </code>
/// </summary>
/// <param name="cells">In rising order of b.</param>
internal sealed class Recalibration(Observed[] cells)
{
    private const int MaxSteps = 100;
    private const double Tolerance = 1e-8;

    /// <summary>In log-odds. A full step of Newton's method can overshoot when the model is far off.</summary>
    private const double LongestStep = 1;

    private readonly (double X, Tally Tally)[] points =
    [
        .. from cell in cells
        where cell.B is > 0 and < Millionths.One
        select (SpecialFunctions.Logit(Millionths.ToDouble(cell.B)), cell.Tally),
    ];

    /// <summary>With the slope held at 1. Null if the likelihood has no maximum, as when all outcomes are the same.</summary>
    public Estimate? Intercept()
    {
        var intercept = 0.0;
        for (var step = 0; step < MaxSteps; step++)
        {
            var at = DerivativesAt(intercept, slope: 1);
            var change = at.Score / at.Information;
            if (Math.Abs(change) < Tolerance)
                return HasBothOutcomes() ? Wald(intercept, variance: 1 / at.Information) : null;
            intercept += Math.Clamp(change, -LongestStep, LongestStep);
        }

        return null;
    }

    /// <summary>Null if the likelihood has no maximum, as when b has one value or separates the outcomes.</summary>
    public Estimate? Slope()
    {
        if (!OutcomesOverlap())
            return null;

        var intercept = SpecialFunctions.Logit(
            (double)points.Sum(point => (long)point.Tally.Positives) / points.Sum(point => point.Tally.Count)
        );
        var slope = 0.0;
        for (var step = 0; step < MaxSteps; step++)
        {
            var at = DerivativesAt(intercept, slope);
            var determinant = (at.Information * at.InformationXX) - (at.InformationX * at.InformationX);
            var ofSlope = ((at.Information * at.ScoreX) - (at.InformationX * at.Score)) / determinant;
            var ofIntercept = (at.Score - (at.InformationX * ofSlope)) / at.Information;
            if (Math.Abs(ofSlope) + Math.Abs(ofIntercept) < Tolerance)
                return Wald(slope, variance: at.Information / determinant);

            // The root mean square of what a full step does to the log-odds.
            var length = Math.Sqrt(((ofIntercept * at.Score) + (ofSlope * at.ScoreX)) / at.Information);
            var share = Math.Min(1, LongestStep / length);
            intercept += share * ofIntercept;
            slope += share * ofSlope;
        }

        return null;
    }

    private static Estimate Wald(double value, double variance)
    {
        var half = Estimate.Z95 * Math.Sqrt(variance);
        return new Estimate(value, value - half, value + half);
    }

    private bool HasBothOutcomes() =>
        points.Any(point => point.Tally.Positives > 0) && points.Any(point => point.Tally.Negatives > 0);

    /// <summary>No threshold on b parts the two outcomes, in either direction.</summary>
    private bool OutcomesOverlap()
    {
        static bool HasOne((double, Tally Tally) point) => point.Tally.Positives > 0;
        static bool HasZero((double, Tally Tally) point) => point.Tally.Negatives > 0;
        return HasBothOutcomes()
            && Array.FindIndex(points, HasOne) < Array.FindLastIndex(points, HasZero)
            && Array.FindIndex(points, HasZero) < Array.FindLastIndex(points, HasOne);
    }

    private Derivatives DerivativesAt(double intercept, double slope)
    {
        Derivatives sum = default;
        foreach (var (x, tally) in points)
        {
            var p = SpecialFunctions.Logistic(intercept + (slope * x));
            var residual = tally.Positives - (tally.Count * p);
            var weight = tally.Count * p * (1 - p);
            sum = new Derivatives(
                sum.Score + residual,
                sum.ScoreX + (residual * x),
                sum.Information + weight,
                sum.InformationX + (weight * x),
                sum.InformationXX + (weight * x * x)
            );
        }

        return sum;
    }

    /// <summary>Of the log-likelihood. Each X is a factor of logit b.</summary>
    private readonly record struct Derivatives(
        double Score,
        double ScoreX,
        double Information,
        double InformationX,
        double InformationXX
    );
}
