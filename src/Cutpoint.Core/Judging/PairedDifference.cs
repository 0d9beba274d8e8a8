namespace Cutpoint.Core.Judging;

/// <summary>
/// Sums of the paired difference d in utility between two rules, from which it can be had at any stakes.
/// <code>
/// d = gain × ones − loss × zeros
/// </code>
/// </summary>
internal readonly record struct PairedDifference(
    double Ones,
    double Zeros,
    double OnesSquared,
    double Product,
    double ZerosSquared
)
{
    public static PairedDifference operator +(PairedDifference a, PairedDifference b) =>
        new(
            a.Ones + b.Ones,
            a.Zeros + b.Zeros,
            a.OnesSquared + b.OnesSquared,
            a.Product + b.Product,
            a.ZerosSquared + b.ZerosSquared
        );

    /// <summary>One case, or one subject.</summary>
    public static PairedDifference Of(double ones, double zeros) =>
        new(ones, zeros, ones * ones, ones * zeros, zeros * zeros);

    /// <summary>So many independent cases.</summary>
    public PairedDifference Times(double count) =>
        new(count * Ones, count * Zeros, count * OnesSquared, count * Product, count * ZerosSquared);

    public double Sum(Stakes at) => (at.Gain * Ones) - (at.Loss * Zeros);

    public double SumOfSquares(Stakes at) =>
        (at.Gain * at.Gain * OnesSquared) - (2 * at.Gain * at.Loss * Product) + (at.Loss * at.Loss * ZerosSquared);
}
