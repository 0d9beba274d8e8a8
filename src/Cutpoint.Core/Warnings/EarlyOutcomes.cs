using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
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

    private readonly Delays ofMature = new();
    private readonly Delays ofYoung = new();
    private long young;

    /// <summary>With a deployment's cases, for a file of their outcomes. Null without a horizon.</summary>
    public static EarlyOutcomes? Beside(Timeline timeline)
    {
        if (timeline.Calendar.Horizon is not { } horizon)
            return null;

        var early = new EarlyOutcomes(horizon)
        {
            young = timeline.Young.ByAge.Sum(group => group.Bands.Sum(band => (long)band.Cases)),
        };
        foreach (var bucket in timeline.Mature.All)
        {
            var lateOrAssumed = bucket.Total;
            foreach (var (days, outcomes) in bucket.Delays.Concat(bucket.LateDelays))
            {
                lateOrAssumed -= outcomes;
                if (days != DayCount.UnknownDelay)
                    early.ofMature.Add(days, outcomes);
            }
            early.ofMature.Add(horizon.Days, lateOrAssumed);
        }
        return early;
    }

    public void Add(in SampledCase each)
    {
        young += each.IsMature ? 0 : 1;
        if (!each.IsMature)
            AddYoung(each.Case.ToDated());
        else if (each.Y is { } y && (each.Case.Y is null ? horizon.Days : each.Case.ToDated().Delay) is { } delay)
            ofMature.Add(delay, Tally.Of(y));
    }

    public void AddYoung(in DatedCase each)
    {
        if (each is { Y: { } y, Delay: { } delay })
            ofYoung.Add(delay, Tally.Of(y));
    }

    public Finding? Warning(double designEffect) => Warning(y: true, designEffect) ?? Warning(y: false, designEffect);

    private Finding? Warning(bool y, double designEffect)
    {
        if (ofMature.Count(y) < MinMature * designEffect)
            return null;

        var soonest = ofMature.Quantile(Quantile, y);
        var early = ofYoung.Count(y) - ofYoung.Count(y, after: soonest - 1);
        if (early < Math.Max(MinEarly * designEffect, MinShare * young))
            return null;

        return new Finding(
            Arrivals.Code,
            Invariant(
                $"{early:N0} young cases got the outcome {Slots.Outcome(y)} in under {Figures.Count(soonest, "day")}, which hardly any mature case did. They pass for a change in the world."
            ),
            "If that is only how they stand so far, leave the outcome of an open case empty, and undo the file if it is stored. If the feed has become quicker, pin the rule for one horizon."
        );
    }
}
