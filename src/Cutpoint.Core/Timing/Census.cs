using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Timing;

/// <summary>A cross-section: some cases, summed as they count on one day.</summary>
public sealed class Census(Calendar calendar)
{
    public Calendar Calendar => calendar;

    /// <summary>The outcomes of the mature cases, assumed ones included, by their exact b.</summary>
    public CountBatch Mature { get; } = new();

    /// <summary>Mature and young cases by their day.</summary>
    public SortedDictionary<int, DayCount> Days { get; } = [];

    /// <summary>The last day on which one of the outcomes became known; 0 if none has.</summary>
    public int LastOutcomeDay
    {
        get => ReportDays.Last;
        set => ReportDays = new ReportDays(value, Second: 0, Third: 0);
    }

    internal ReportDays ReportDays { get; set; }

    /// <summary>The cases without h, in one level. They are in nothing else here. Null if there are none.</summary>
    internal Census? WithoutH { get; set; }

    public void Add(in DatedCase each)
    {
        if (each.Level == Levels.WithoutH)
        {
            (WithoutH ??= new Census(calendar)).Add(each with { Level = 0 });
            return;
        }
        if (!calendar.Counts(each.Day))
            return;

        var cohort = AddToDay(each);
        if (calendar.IsMature(each.Day) && cohort.Outcomes.Count > 0)
            Mature.Add(each.Level, each.B, cohort.Outcomes);
    }

    /// <summary>All of <see cref="Add"/> but the count by exact b, for a case that counts. Returns how it does.</summary>
    internal Cohort AddToDay(in DatedCase each)
    {
        if (each.Level == Levels.WithoutH)
            return (WithoutH ??= new Census(calendar)).AddToDay(each with { Level = 0 });
        var cohort = calendar.CohortOf(each);
        var day = On(each.Day);
        day.Add(Band.Of(each.Level, each.B), cohort);
        day.Lost.Change(before: null, calendar.LossOf(each));
        if (calendar.Horizon is not null && calendar.IsMature(each.Day) && calendar.IsUnacted(each))
            day.Unacted++;
        if (calendar.Horizon is null || each.Y is not { } y)
            return cohort;

        ReportDays = ReportDays.With(each.OutcomeDay ?? calendar.Today);
        if (calendar.IsMature(each.Day) && calendar.DelayOf(each) is { } delay)
            day.AddDelay(delay, Tally.Of(y));
        return cohort;
    }

    /// <summary>The count of this day, which is made if there is none.</summary>
    public DayCount On(int day)
    {
        if (!Days.TryGetValue(day, out var count))
            Days[day] = count = new DayCount();
        return count;
    }
}
