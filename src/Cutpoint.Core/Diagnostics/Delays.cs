using System.Runtime.InteropServices;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Numerics;

namespace Cutpoint.Core.Diagnostics;

/// <summary>Outcomes by the number of days that they took.</summary>
internal sealed class Delays
{
    // Small enough for a report that is read every day.
    private const double SignificanceLevel = 1e-4;

    /// <summary>The quicker outcome's median delay is at most this share of the other's.</summary>
    private const double MaxMedianRatio = 0.8;

    private readonly Dictionary<int, Tally> byDays = [];

    public void Add(int days, Tally outcomes) =>
        CollectionsMarshal.GetValueRefOrAddDefault(byDays, days, out _) += outcomes;

    /// <param name="after">Only those that took more days than this.</param>
    public long Count(bool y, int after = int.MinValue) =>
        byDays.Where(each => each.Key > after).Sum(each => (long)each.Value.CountOf(y));

    /// <summary>The days within which this share of the outcomes came; 0 without any.</summary>
    /// <param name="y">Null for both outcomes together.</param>
    public int Quantile(double share, bool? y = null) =>
        byDays.Count == 0
            ? 0
            : Quantiles.At(
                byDays.Select(each => (each.Key, y is { } one ? each.Value.CountOf(one) : each.Value.Count)),
                share
            );

    /// <summary>The outcome that clearly comes sooner, if one does, with its median delay and the other's.</summary>
    public (bool Y, int Quick, int Slow)? Sooner(double designEffect)
    {
        var test = TrendTest.OfRanks(byDays.OrderBy(each => each.Key).Select(each => each.Value)).With(designEffect);
        var sooner = test.PValueOfFall < test.PValueOfRise;
        var (quick, slow) = (Quantile(0.5, sooner), Quantile(0.5, !sooner));
        var isClear =
            Math.Min(test.PValueOfFall, test.PValueOfRise) <= SignificanceLevel && quick < MaxMedianRatio * slow;
        return isClear ? (sooner, quick, slow) : null;
    }
}
