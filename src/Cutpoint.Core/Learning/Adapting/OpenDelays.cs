using Cutpoint.Core.Learning.Pooling;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning.Adapting;

/// <summary>
/// What is still to come while no mature cases say how long outcomes take. Young cases then only bound the overall
/// rate: few bad outcomes may be few in all, or few so far. Within those bounds the rate follows the mature cases, and
/// without any the model; the shares still to come are then whatever makes each age group agree with it.
/// </summary>
internal sealed class OpenDelays(List<AgeGroup> byAge, List<Place> places)
{
    private const int Halvings = 24;
    private const double MaxShift = 16;

    /// <summary>The prior's standard deviation of how far the model is off overall, in log-odds.</summary>
    private const double ShiftScale = 0.3;

    /// <summary>For each age group, and how far the curve must be raised to agree with them.</summary>
    /// <param name="chances">The curve's, at each place.</param>
    public (List<ToCome> ToCome, double Shift) Settle(List<double> chances, Pool mature)
    {
        var pools = byAge.ConvertAll(group => PoolOf(group, chances));
        var shift = BestShift([.. pools, mature], OverallShift(chances));
        return (pools.ConvertAll(pool => ToComeIn(pool, shift)), shift);
    }

    /// <summary>
    /// Where the prior's pull toward the model balances that of the pools which the curve cannot be true of.
    /// </summary>
    private static double BestShift(Pool[] pools, double overallShift)
    {
        var low = -MaxShift;
        var high = MaxShift;
        for (var step = 0; step < Halvings; step++)
        {
            var shift = (low + high) / 2;
            var pull = -(overallShift + shift) / (ShiftScale * ShiftScale);
            foreach (var pool in pools)
            {
                var expected = pool.ExpectedAt(shift);
                pull += pool.Possible(expected) - expected;
            }

            if (pull > 0)
                low = shift;
            else
                high = shift;
        }

        return (low + high) / 2;
    }

    private static ToCome ToComeIn(Pool pool, double shift)
    {
        var ones = pool.Possible(pool.ExpectedAt(shift));
        var zeros = pool.Cases - ones;
        return new ToCome(
            OfZeros: pool.Negatives == 0 ? 1 : Math.Max(0, 1 - (pool.Negatives / zeros)),
            OfOnes: pool.Positives == 0 ? 1 : Math.Max(0, 1 - (pool.Positives / ones))
        );
    }

    private Pool PoolOf(AgeGroup group, List<double> chances)
    {
        Pool pool = default;
        for (var index = 0; index < places.Count; index++)
        {
            var cohort = group.Bands[places[index].Band];
            pool.Add(cohort.Followed, cohort.Outcomes.Negatives, cohort.Outcomes.Positives, chances[index]);
        }

        return pool;
    }

    /// <summary>
    /// How far the curve lies above the model's own confidence, in log-odds. It is taken where b has evidence, but over
    /// the levels of refused cases too: those that were acted on are rightly better than b says.
    /// </summary>
    private double OverallShift(List<double> chances)
    {
        Span<double> cases = stackalloc double[Band.PerLevel];
        Span<double> followed = stackalloc double[Band.PerLevel];
        foreach (var place in places)
        {
            cases[place.Band % Band.PerLevel] += place.All.Cases;
            followed[place.Band % Band.PerLevel] += place.All.Followed;
        }

        double total = 0,
            byCurve = 0,
            byModel = 0;
        foreach (var (index, place) in places.Index())
        {
            var weight = place.All.Cases * followed[place.Band % Band.PerLevel] / cases[place.Band % Band.PerLevel];
            total += weight;
            byCurve += weight * chances[index];
            byModel += weight * PortableMath.Logistic(place.X);
        }

        return total == 0 ? 0 : PortableMath.Log(byCurve * (total - byModel) / (byModel * (total - byCurve)));
    }
}
