using Cutpoint.Core.Counting;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Watching;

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

/// <summary>The sums that the <see cref="StakesChecks"/> need, taken in one pass.</summary>
internal sealed class StakesSurvey
{
    private readonly ValueSum[,] values = new ValueSum[2, 2];
    private readonly RoundedSums<Tally> byShareOfGain = new();

    public StakesSurvey(Sample sample)
    {
        if (sample.Stakes is null)
            return;

        foreach (ref readonly var each in sample.Cases)
        {
            var stakes = each.Case.Stakes;
            if (each.Case is { Y: { } y, Value: { } value })
                Add(y, value, stakes, sample.Settings.Utility);
            else if (each.IsScored && !stakes.AreGiven)
                AtUtility++;

            if (stakes.AreGiven && each.Case.Decision is null)
                byShareOfGain[Millionths.One - stakes.BreakEven] += each.Outcomes;
        }
    }

    /// <summary>How many scored cases have neither stakes nor a value.</summary>
    public long AtUtility { get; }

    /// <summary>The outcomes of the cases from files, from the highest break-even down. Live stakes come before their outcome.</summary>
    public List<Tally> RankedByStakes => [.. byShareOfGain.Cells.Select(cell => cell.Sum)];

    public ValueSum ValuesOf(bool y) => ValuesOf(y, withStakes: true) + ValuesOf(y, withStakes: false);

    public ValueSum ValuesOf(bool y, bool withStakes) => values[y ? 1 : 0, withStakes ? 1 : 0];

    private void Add(bool y, long value, Stakes given, Utility utility)
    {
        var (gain, loss) = given.Or(utility);
        var expected = Amount.ToDouble(y ? gain : -loss);
        values[y ? 1 : 0, given.AreGiven ? 1 : 0] += new ValueSum(
            Cases: 1,
            Zeros: value == 0 ? 1 : 0,
            Amount.ToDouble(value),
            expected
        );
    }
}
