using Cutpoint.Core.Counting;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning.Censoring;

/// <summary>
/// The survival function of each outcome's delay, from the newest mature cases. Where some were lost to follow-up the
/// raw delays are too short, so the outcomes have the weights of <see cref="FollowUp"/>.
/// <code>
/// S(age) = 1 − (outcomes known by that age + ½) / (all such outcomes + 1)
/// </code>
/// </summary>
/// <param name="allowsForLag">False for the revisions that take every outcome to be reported at once.</param>
internal sealed class DelayEstimator(Timeline timeline, bool allowsForLag)
{
    private const int EnoughOfEach = 1000;
    private const int MinOfEach = 100;

    private readonly bool withLate = allowsForLag || timeline.HasLosses;

    /// <summary>How many of the mature buckets to go by.</summary>
    public int Finished { get; } = allowsForLag ? ReportingLag.CountFinished(timeline) : timeline.Mature.All.Count;

    /// <summary>The finished buckets from the newest back, until they have enough outcomes, and without those with undated ones.</summary>
    private List<TimeBucket> Newest => field ??= NewestBuckets();

    private FollowUp FollowUp => field ??= FollowUpOf(Newest);

    public DelaySurvival At(int age) => DelaySurvival.At(age, FollowUp);

    /// <summary>For each age group; null while the mature cases are too few to say.</summary>
    public List<DelaySurvival>? OfYoung()
    {
        if (
            timeline.Calendar.Horizon is null
            || timeline.Young.ByAge.Count == 0
            || Math.Min(FollowUp.Zeros, FollowUp.Ones) < MinOfEach
        )
        {
            return null;
        }

        // Where outcomes come in batches, past delays include the wait for the next one. On its day there is no such wait.
        var meanWait = allowsForLag ? (timeline.ReportDays.Period - 1) / 2 : 0;
        int AgeOf(int day) => Math.Min(timeline.ReportedUntil - day + meanWait, timeline.Calendar.Horizon.Days);

        // Some young cases are silent only because they will never be heard of, like the overdue ones before them.
        var overdue = allowsForLag ? Newest.Sum(bucket => bucket.Overdue) : 0;
        var heardOf = 1 - ((double)overdue / Newest.Sum(bucket => bucket.Cases - bucket.Unacted));

        return timeline.Young.ByAge.ConvertAll(group =>
        {
            double cases = 0,
                zeros = 0,
                ones = 0;
            foreach (var (day, count) in group.Days)
            {
                var known = day > timeline.ReportedUntil ? default : FollowUp.KnownAt(AgeOf(day));
                cases += count;
                zeros += count * known.Zeros;
                ones += count * known.Ones;
            }

            return DelaySurvival.Of((heardOf * zeros / cases, heardOf * ones / cases), FollowUp.Total);
        });
    }

    private List<TimeBucket> NewestBuckets()
    {
        List<TimeBucket> newest = [];

        Tally total = default;
        for (var index = Finished - 1; index >= 0 && Math.Min(total.Negatives, total.Positives) < EnoughOfEach; index--)
        {
            var bucket = timeline.Mature.All[index];
            var undated =
                bucket.Delays.GetValueOrDefault(DayCount.UnknownDelay)
                + (withLate ? bucket.LateDelays.GetValueOrDefault(DayCount.UnknownDelay) : default);
            if (undated.Count > 0)
                continue;

            newest.Add(bucket);
            total += bucket.Total;
        }

        return newest;
    }

    private FollowUp FollowUpOf(List<TimeBucket> buckets)
    {
        var followUp = new FollowUp(timeline.Calendar.Horizon!.Days);

        Tally total = default;
        foreach (var bucket in buckets)
        {
            foreach (var (days, tally) in withLate ? bucket.Delays.Concat(bucket.LateDelays) : bucket.Delays)
            {
                followUp.AddOutcomes(days, y: false, tally.Negatives);
                followUp.AddOutcomes(days, y: true, tally.Positives);
            }

            foreach (var (loss, cases) in bucket.Lost.Counts)
                followUp.AddLosses(loss.Age, cases);
            total += bucket.Total;
        }

        // The rest came after the horizon or were assumed. Outcomes that were withdrawn since may keep their delays.
        followUp.AddOutcomes(delay: null, y: false, Math.Max(0, total.Negatives - followUp.Zeros));
        followUp.AddOutcomes(delay: null, y: true, Math.Max(0, total.Positives - followUp.Ones));
        return followUp;
    }
}
