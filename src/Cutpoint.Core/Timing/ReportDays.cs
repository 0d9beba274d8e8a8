namespace Cutpoint.Core.Timing;

/// <summary>The last three days on which outcomes became known, the newest first. 0 stands for none.</summary>
internal readonly record struct ReportDays(int Last, int Second, int Third)
{
    /// <summary>The days between reports. It is the shorter gap, so that one pause is not taken for a habit.</summary>
    public int Period => Third == 0 ? 1 : Math.Min(Last - Second, Second - Third);

    public ReportDays With(int day)
    {
        if (day <= Third || day == Second || day == Last)
            return this;
        if (day > Last)
            return new(day, Last, Second);
        return day > Second ? new(Last, day, Second) : new(Last, Second, day);
    }

    public ReportDays With(ReportDays others) => With(others.Last).With(others.Second).With(others.Third);
}
