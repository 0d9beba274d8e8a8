namespace Cutpoint.Core.Warnings;

/// <summary>The values of some cases with one outcome, and what their stakes say that they would bring.</summary>
/// <param name="Zeros">How many of the values are exactly 0.</param>
internal readonly record struct ValueSum(long Cases, long Zeros, double Values, double Stakes)
{
    public double MeanValue => Values / Cases;

    public double MeanStake => Stakes / Cases;

    public static ValueSum operator +(ValueSum a, ValueSum b) =>
        new(a.Cases + b.Cases, a.Zeros + b.Zeros, a.Values + b.Values, a.Stakes + b.Stakes);
}

/// <summary>By outcome, and by whether the cases have stakes of their own.</summary>
internal sealed class ValueSums
{
    private readonly ValueSum[,] sums = new ValueSum[2, 2];

    public ValueSum Of(bool y) => Of(y, withStakes: true) + Of(y, withStakes: false);

    public ValueSum Of(bool y, bool withStakes) => sums[y ? 1 : 0, withStakes ? 1 : 0];

    public void Add(bool y, long value, Stakes given, Utility utility)
    {
        var (gain, loss) = given.Or(utility);
        var expected = Amount.ToDouble(y ? gain : -loss);
        sums[y ? 1 : 0, given.AreGiven ? 1 : 0] += new ValueSum(
            Cases: 1,
            Zeros: value == 0 ? 1 : 0,
            Amount.ToDouble(value),
            expected
        );
    }
}
