namespace Cutpoint.Core.Judging;

/// <summary>
/// Sums of the paired difference d in utility between two rules, in two parts so that either can be scaled.
/// <code>
/// d = what is won on outcomes of 1 − what is lost on outcomes of 0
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

    public PairedDifference Times(long count) =>
        new(count * Ones, count * Zeros, count * OnesSquared, count * Product, count * ZerosSquared);

    public double Sum(Payoffs at) => (at.Gain * Ones) - (at.Loss * Zeros);

    public double SumOfSquares(Payoffs at) =>
        (at.Gain * at.Gain * OnesSquared) - (2 * at.Gain * at.Loss * Product) + (at.Loss * at.Loss * ZerosSquared);
}
