using Cutpoint.Core.Counting;
using MathNet.Numerics.Distributions;

namespace Cutpoint.Core.Diagnostics;

/// <summary>
/// Mantel's test for trend, summed over strata: whether outcomes of 1 go with higher scores. With two groups it
/// compares two rates, and with ranks as scores it is the Mann-Whitney test.
/// <code>
/// z = (sum of the scores of the ones − its expectation − ½) / √variance
/// </code>
/// </summary>
internal readonly record struct TrendTest(double Excess, double Variance, double Rarer)
{
    // With fewer of the rarer outcome than this, the normal approximation raises false alarms.
    private const int MinRarer = 5;

    /// <summary>One-sided, against a flat rate.</summary>
    public double PValueOfFall => PValue(-Excess);

    public double PValueOfRise => PValue(Excess);

    public static TrendTest Of(IEnumerable<(double Score, Tally Tally)> groups)
    {
        Sums sums = default;
        foreach (var (score, tally) in groups)
            sums.Add(score, tally);
        return sums.Test();
    }

    /// <param name="rising">The outcomes at each value, in the order of the values.</param>
    public static TrendTest OfRanks(IEnumerable<Tally> rising) =>
        OfRanks([.. rising.Select(tally => new Observed(B: 0, tally, Expected: 0))]);

    public static TrendTest OfRanks(ReadOnlySpan<Observed> rising)
    {
        Sums sums = default;
        foreach (var cell in rising)
            sums.Add(score: sums.Count + (cell.Tally.Count / 2.0), cell.Tally);
        return sums.Test();
    }

    public static TrendTest Sum(IEnumerable<TrendTest> strata) =>
        strata.Aggregate(default(TrendTest), (sum, test) =>
            new(sum.Excess + test.Excess, sum.Variance + test.Variance, sum.Rarer + test.Rarer)
        );

    /// <summary>For cases that are not independent.</summary>
    public TrendTest With(double designEffect) => new(Excess, Variance * designEffect, Rarer / designEffect);

    // Half a step is the correction for continuity.
    private double PValue(double excess) =>
        Rarer < MinRarer || Variance < 1 ? 1 : Normal.CDF(0, 1, -(excess - 0.5) / Math.Sqrt(Variance));

    private struct Sums
    {
        private double positives;
        private double scores;
        private double squares;
        private double amongPositives;

        public double Count { get; private set; }

        public void Add(double score, Tally tally)
        {
            Count += tally.Count;
            positives += tally.Positives;
            scores += score * tally.Count;
            squares += score * score * tally.Count;
            amongPositives += score * tally.Positives;
        }

        public readonly TrendTest Test()
        {
            var n = Count;
            return n < 2
                ? default
                : new TrendTest(
                    Excess: amongPositives - (positives * scores / n),
                    Variance: positives * (n - positives) / (n * (n - 1)) * (squares - (scores * scores / n)),
                    Rarer: Math.Min(positives, n - positives)
                );
        }
    }
}
