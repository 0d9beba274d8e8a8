using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Timing;

/// <summary>What the counts leave out: when the mature cases were, and the young ones. Not thread-safe.</summary>
internal sealed class Timeline(int levelCount, Calendar calendar)
{
    public Calendar Calendar { get; private set; } = calendar;

    public ReportDays ReportDays { get; set; }

    public TimeBuckets Mature { get; } = new();

    public YoungCases Young { get; } = new(levelCount);

    /// <summary>
    /// The day up to which outcomes are taken to be reported. Where they come in monthly files, the weeks since the
    /// last are not weeks without bad news.
    /// </summary>
    public int ReportedUntil => Math.Min(ReportDays.Last, Calendar.Today - 1);

    public bool HasLosses =>
        Mature.All.Exists(bucket => bucket.Lost.Counts.Count > 0)
        || Young.ByAge.Exists(group => group.Lost.Counts.Count > 0);

    /// <summary>Rises with every change.</summary>
    public long Revision { get; private set; }

    public void Add(Census census)
    {
        Calendar = census.Calendar;
        ReportDays = ReportDays.With(census.ReportDays);
        Young.DropBefore(Calendar.FirstYoungDay);
        var finished = Calendar.Horizon is null
            ? ReportingLag.CountFinished([.. census.Days.Values.Select(day => (day.Cases, day.Pending))])
            : census.Days.Count;
        foreach (var (day, cases) in census.Days.Take(finished))
        {
            if (Calendar.IsMature(day))
                Mature.Add(day, cases);
            else
                Young.Add(day, cases);
        }

        Revision++;
    }

    /// <param name="change">How the case counts now, less how it did.</param>
    public void Change(in DatedCase before, in DatedCase after, Cohort change)
    {
        var band = Band.Of(after.Level, after.B);
        if (Calendar.Horizon is null && before.Y is null)
        {
            Mature.Add(TimeWithoutHorizon(after), band, change.Outcomes);
        }
        else if (Calendar.IsMature(after.Day))
        {
            Mature.Change(
                Calendar.Horizon is null ? after.DecidedAt : Moment.StartOf(after.Day),
                band,
                change.Outcomes
            );
        }
        else
        {
            Young.Change(after.Day, band, change);
        }

        ReportDays = ReportDays.With(after.OutcomeDay ?? 0);
        Revision++;
    }

    /// <summary>Under a horizon, for any change of a case: whether it is lost or was acted on, and how long its outcome took.</summary>
    public void ChangeFollowUp(in DatedCase before, in DatedCase after)
    {
        var (wasLost, isLost) = (Calendar.LossOf(before), Calendar.LossOf(after));
        var isMature = Calendar.IsMature(after.Day);
        if (!isMature && wasLost != isLost)
            Young.ChangeLoss(after.Day, wasLost, isLost);
        if (isMature && Mature.On(after.Day) is { } bucket)
        {
            bucket.Lost.Change(wasLost, isLost);
            bucket.Unacted += (Calendar.IsUnacted(after) ? 1 : 0) - (Calendar.IsUnacted(before) ? 1 : 0);
            if (Calendar.DelayOf(before) is { } old)
                bucket.AddLateDelay(old, default(Tally) - Tally.Of(before.Y!.Value));
            if (Calendar.DelayOf(after) is { } delay)
                bucket.AddLateDelay(delay, Tally.Of(after.Y!.Value));
        }

        Revision += isMature || wasLost != isLost ? 1 : 0;
    }

    /// <summary>
    /// By the day of the outcome, or the newest cases would be those with bad news; within a day by the decision, or a
    /// batch that is sorted by outcome would look like a changing world.
    /// </summary>
    private static long TimeWithoutHorizon(in DatedCase each) =>
        Math.Max(each.DecidedAt, Moment.StartOf(each.OutcomeDay ?? each.Day));
}
