using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Timing;

/// <summary>
/// An exponential histogram of the mature cases: short buckets for the recent past and ever longer ones for the distant
/// past, so that a few dozen hold it all. Not thread-safe.
/// </summary>
internal sealed class TimeBuckets
{
    private const int MinCases = 24;

    /// <summary>Two buckets merge once this many times their cases have come after them.</summary>
    private const int AgePerLength = 3;

    /// <summary>Oldest first.</summary>
    public List<TimeBucket> All { get; } = [];

    public void Add(int day, DayCount cases)
    {
        var bucket = Open(Moment.StartOf(day));
        bucket.Cases += cases.Cases;
        bucket.Unacted += cases.Unacted;
        bucket.AddDelays(cases.Delays);
        bucket.Lost.Add(cases.Lost);
        foreach (var (band, cohort) in cases.Bands.OrderBy(cell => cell.Key))
            bucket.Add(band, cohort.Outcomes);
    }

    /// <summary>A case that it does not have yet.</summary>
    public void Add(long time, int band, Tally outcome)
    {
        var bucket = Open(time);
        bucket.Cases++;
        bucket.Add(band, outcome);
    }

    /// <summary>
    /// Changes the outcome of a case that it has, in the first bucket from this time on that can hold it.
    /// </summary>
    public void Change(long time, int band, Tally change)
    {
        bool CanHold(TimeBucket bucket) =>
            bucket.Outcomes.GetValueOrDefault(band) + change is { Negatives: >= 0, Positives: >= 0 };

        var index = All.FindIndex(Math.Max(0, IndexAt(time)), CanHold);
        (index >= 0 ? All[index] : All.FindLast(CanHold))?.Add(band, change);
    }

    /// <summary>The bucket that has the cases of this day; null if there is none yet.</summary>
    public TimeBucket? On(int day) => All.ElementAtOrDefault(IndexAt(Moment.StartOf(day)));

    private int IndexAt(long time)
    {
        var index = All.Count - 1;
        while (index >= 0 && All[index].First > time)
            index--;
        return index;
    }

    /// <summary>
    /// The bucket for a new case. Cases of the same time always share one, since their order means nothing.
    /// </summary>
    private TimeBucket Open(long time)
    {
        var index = IndexAt(time);
        if (index >= 0 && (time <= All[index].Last || All[index].Cases < MinCases))
        {
            All[index].Last = Math.Max(All[index].Last, time);
            return All[index];
        }

        All.Insert(index + 1, new TimeBucket(time));
        MergeOldBuckets();
        return All[IndexAt(time)];
    }

    private void MergeOldBuckets()
    {
        long later = 0;
        for (var index = All.Count - 1; index > 0; index--)
        {
            var isNew = All[index].Cases == 0 || All[index - 1].Cases == 0;
            if (!isNew && (All[index - 1].Cases + All[index].Cases) * AgePerLength <= later)
            {
                All[index - 1].Merge(All[index]);
                All.RemoveAt(index);
            }
            else
            {
                later += All[index].Cases;
            }
        }
    }
}
