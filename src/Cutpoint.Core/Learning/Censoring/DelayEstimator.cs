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

    private List<Cohort> YoungByAge =>
        field ??= timeline.Young.ByAge.ConvertAll(group => group.Bands.Aggregate((a, b) => a + b));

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

        // Where outcomes come in batches, past delays may include the wait for the next one, which on its day is over.
        // They do not if they are from a history with true dates, so the wait is taken that fits the young cases best.
        var meanWait = allowsForLag ? (timeline.ReportDays.Period - 1) / 2 : 0;
        var leastHeard = LeastShareHeard();
        var candidates = Enumerable.Range(0, meanWait + 1).Select(wait => OfYoung(wait, leastHeard));
        return meanWait == 0 ? candidates.Single() : candidates.MinBy(Misfit);
    }

    /// <summary>Some young cases are silent because they will never be heard of, and at most as many as among the mature ones.</summary>
    private double LeastShareHeard()
    {
        var overdue = allowsForLag ? Newest.Sum(bucket => bucket.Overdue) : 0;
        return overdue == 0 ? 1 : 1 - ((double)overdue / Newest.Sum(bucket => bucket.Cases - bucket.Unacted));
    }

    /// <param name="wait">The days to add to each age.</param>
    private List<DelaySurvival> OfYoung(int wait, double leastHeard)
    {
        var survival = timeline.Young.ByAge.ConvertAll(group => SurvivalOf(group, wait));
        if (leastHeard == 1)
            return survival;

        DelaySurvival WithUnheard(Cohort cases, DelaySurvival left)
        {
            var heard =
                cases.Followed == 0
                    ? 1
                    : Math.Clamp(cases.Outcomes.Count / ExpectedOutcomes(cases, left), leastHeard, 1);
            return new DelaySurvival(1 - (heard * (1 - left.GivenZero)), 1 - (heard * (1 - left.GivenOne)));
        }
        return [.. YoungByAge.Zip(survival, WithUnheard)];
    }

    private DelaySurvival SurvivalOf(AgeGroup group, int wait)
    {
        double cases = 0,
            zeros = 0,
            ones = 0;
        foreach (var (day, count) in group.Days)
        {
            var age = Math.Min(timeline.ReportedUntil - day + wait, timeline.Calendar.Horizon!.Days);
            var known = day > timeline.ReportedUntil ? default : FollowUp.KnownAt(age);
            cases += count;
            zeros += count * known.Zeros;
            ones += count * known.Ones;
        }

        return DelaySurvival.Of((zeros / cases, ones / cases), FollowUp.Total);
    }

    /// <summary>How many these young cases should have by now, if they are like the mature ones.</summary>
    private double ExpectedOutcomes(Cohort cases, DelaySurvival left)
    {
        var rate = FollowUp.Total.Ones / (FollowUp.Total.Zeros + FollowUp.Total.Ones);
        return cases.Followed * (1 - (rate * left.GivenOne) - ((1 - rate) * left.GivenZero));
    }

    private double Misfit(List<DelaySurvival> survival) =>
        Math.Abs(YoungByAge.Zip(survival, (cases, left) => cases.Outcomes.Count - ExpectedOutcomes(cases, left)).Sum());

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
