namespace Cutpoint.Core.Diagnostics;

/// <summary>A mean with its 95% interval.</summary>
public sealed record Estimate(double Mean, double Low, double High)
{
    internal const double Z95 = 1.959963984540054;

    /// <summary>A gain that needs more cases than this is under a fifth of its standard error, and as good as none.</summary>
    internal const double MaxTimesAsMany = 100;

    /// <summary>For cases that are not independent, by the design effect of <see cref="Subjects"/>.</summary>
    internal Estimate Widened(double designEffect) =>
        new(
            Mean,
            Low - ((Mean - Low) * (Math.Sqrt(designEffect) - 1)),
            High + ((High - Mean) * (Math.Sqrt(designEffect) - 1))
        );

    /// <summary>
    /// For a gain on so many cases: about how many in all would bring an interval around the same mean above 0. Null if it
    /// is there already, or no gain is in sight.
    /// </summary>
    internal long? CasesNeeded(long cases)
    {
        var times = Math.Pow((Mean - Low) / Mean, 2);
        return Mean > 0 && Low <= 0 && times <= MaxTimesAsMany ? Figures.RoundedUp((cases * times) + 1) : null;
    }

    /// <summary>For a gain per case.</summary>
    internal string PerThousand() =>
        $"{Figures.Rounded(1000 * Mean)} {Slots.Of("unit", "in utility")} per 1,000 cases (95% interval {Figures.Rounded(1000 * Low)} to {Figures.Rounded(1000 * High)})";

    /// <summary>Wilson's interval for a rate, which stays inside 0 to 1 on few cases.</summary>
    internal static Estimate OfRate(double rate, double count, double z = Z95)
    {
        var pull = z * z / count;
        var centre = (rate + (pull / 2)) / (1 + pull);
        var half = z * Math.Sqrt((rate * (1 - rate) / count) + (pull / (4 * count))) / (1 + pull);
        return new Estimate(rate, Math.Max(0, centre - half), Math.Min(1, centre + half));
    }
}

/// <summary>A running mean and variance, by Welford's method.</summary>
internal readonly record struct Moments(long Count, double Mean, double SumOfSquares)
{
    public double VarianceOfMean => Count > 1 ? SumOfSquares / (Count - 1) / Count : 0;

    public Estimate Estimate => new(Mean, Mean - HalfWidth, Mean + HalfWidth);

    private double HalfWidth => Estimate.Z95 * Math.Sqrt(VarianceOfMean);

    public Moments With(double value)
    {
        var mean = Mean + ((value - Mean) / (Count + 1));
        return new Moments(Count + 1, mean, SumOfSquares + ((value - Mean) * (value - mean)));
    }
}
