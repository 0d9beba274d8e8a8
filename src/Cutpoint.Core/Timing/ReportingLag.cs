namespace Cutpoint.Core.Timing;

/// <summary>
/// Finds the newest periods, whose outcomes are not all reported yet. They have only those that come first, which would
/// pass for a change in the world.
/// </summary>
internal static class ReportingLag
{
    private const double Tolerance = 0.05;

    /// <summary>Outcomes that are overdue for longer are missing, and not on their way.</summary>
    private const int MaxDays = 92;

    /// <summary>A silence in which fewer reports were to be expected may be chance.</summary>
    public const int MinExpected = 10;

    /// <summary>How many of the mature buckets come before the newest, whose outcomes are still being reported.</summary>
    public static int CountFinished(Timeline timeline)
    {
        var buckets = timeline.Mature.All;
        if (timeline.Calendar.Horizon is not { } horizon)
            return buckets.Count;
        if (horizon.Outcome is { } assumed)
            return CountBeforeSilence(buckets, timeline.ReportedUntil - horizon.Days, reported: !assumed);

        var finished = CountFinished(buckets.ConvertAll(bucket => (bucket.Cases - bucket.Unacted, bucket.Overdue)));
        return Math.Max(finished, CountUpTo(buckets, timeline.Calendar.FirstYoungDay - MaxDays));
    }

    /// <summary>How many periods come before the last ones, which have clearly more cases pending than the older half.</summary>
    /// <param name="periods">Oldest first.</param>
    public static int CountFinished(IReadOnlyList<(long Cases, long Pending)> periods)
    {
        var older = periods.Take((periods.Count + 1) / 2).ToList();
        var usual = (double)older.Sum(period => period.Pending) / Math.Max(1, older.Sum(period => period.Cases));

        var finished = periods.Count;
        var excess = 0.0;
        var most = 0.0;
        for (var index = periods.Count - 1; index >= 0; index--)
        {
            excess += periods[index].Pending - ((usual + Tolerance) * periods[index].Cases);
            if (excess > most)
                (finished, most) = (index, excess);
        }

        return finished;
    }

    /// <summary>Where an outcome is assumed nothing is overdue, but it means nothing once the reports have stopped.</summary>
    /// <param name="lastDay">The last whose cases reached their horizon by the last report.</param>
    private static int CountBeforeSilence(List<TimeBucket> buckets, int lastDay, bool reported)
    {
        var finished = CountUpTo(buckets, lastDay);
        if (finished == 0 || finished == buckets.Count)
            return buckets.Count;

        var earlier = buckets[..finished];
        var reports = earlier.Sum(bucket => (double)bucket.Total.CountOf(reported));
        var expected = reports * buckets[finished..].Sum(bucket => bucket.Cases) / earlier.Sum(bucket => bucket.Cases);
        return expected >= MinExpected ? finished : buckets.Count;
    }

    private static int CountUpTo(List<TimeBucket> buckets, int day) =>
        buckets.Count(bucket => Moment.DayOf(bucket.Last) <= day);
}
