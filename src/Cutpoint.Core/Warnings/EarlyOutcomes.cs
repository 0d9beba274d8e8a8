using System.Runtime.InteropServices;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Numerics;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using static System.FormattableString;

namespace Cutpoint.Core.Warnings;

/// <summary>
/// Finds young cases whose outcome came sooner than that of nearly all mature ones, as when a monthly tape gives
/// "no default so far" for every open loan.
/// </summary>
internal sealed class EarlyOutcomes(Horizon horizon)
{
    private const int MinMature = 100;
    private const int MinEarly = 30;
    private const double Quantile = 0.02;

    /// <summary>Of the young cases. It is five times what the quantile allows even if all have that outcome.</summary>
    private const double MinShare = 0.1;

    private readonly Dictionary<(bool IsMature, bool Y, int Delay), long> delays = [];
    private long young;

    public void Add(in SampledCase each)
    {
        young += each.IsMature ? 0 : 1;
        var isAssumed = each.Case.Y is null;
        if (each.Y is { } y && (isAssumed ? horizon.Days : each.Case.ToDated().Delay) is { } delay)
            CollectionsMarshal.GetValueRefOrAddDefault(delays, (each.IsMature, y, delay), out _)++;
    }

    public Finding? Warning(double designEffect) => Warning(y: true, designEffect) ?? Warning(y: false, designEffect);

    private Finding? Warning(bool y, double designEffect)
    {
        var mature = DelaysOf(isMature: true, y);
        if (mature.Sum(each => each.Cases) < MinMature * designEffect)
            return null;

        var soonest = Quantiles.At(mature, Quantile);
        var early = DelaysOf(isMature: false, y).Where(each => each.Delay < soonest).Sum(each => each.Cases);
        if (early < Math.Max(MinEarly * designEffect, MinShare * young))
            return null;

        return new Finding(
            Arrivals.Code,
            Invariant(
                $"{early:N0} young cases got the outcome {Slots.Outcome(y)} in under {Figures.Count(soonest, "day")}, which hardly any mature case did. They pass for a change in the world."
            ),
            "If that is only how they stand so far, undo the file, and leave the outcome of an open case empty. If the feed has become quicker, pin the rule for one horizon."
        );
    }

    private List<(int Delay, long Cases)> DelaysOf(bool isMature, bool y) =>
        [
            .. delays
                .Where(each => each.Key.IsMature == isMature && each.Key.Y == y)
                .Select(each => (each.Key.Delay, each.Value)),
        ];
}
