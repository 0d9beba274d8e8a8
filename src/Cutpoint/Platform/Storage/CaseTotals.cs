using Cutpoint.Core.Timing;

namespace Cutpoint.Platform.Storage;

internal readonly record struct CaseCount(long Cases, long WithOutcome)
{
    public long Pending => Cases - WithOutcome;

    public static CaseCount operator +(CaseCount a, CaseCount b) =>
        new(a.Cases + b.Cases, a.WithOutcome + b.WithOutcome);

    public static CaseCount operator -(CaseCount a, CaseCount b) =>
        new(a.Cases - b.Cases, a.WithOutcome - b.WithOutcome);
}

/// <summary>The cases of one day with the same decision, action, reported outcome and last contact.</summary>
/// <param name="LostAge">The days to the last contact, if they were lost to follow-up.</param>
/// <param name="SumOfB">In millionths.</param>
internal sealed record DailyCount(
    int Day,
    bool? Decision,
    bool? Action,
    bool? Y,
    int? LostAge,
    long Count,
    long SumOfB,
    long OldestAt,
    int LowestB,
    int HighestB
)
{
    public bool Acted => Action ?? Decision ?? true;
}

/// <summary>The reported outcomes of one kind that took the same number of days.</summary>
internal sealed record DelayCount(int Days, bool Y, long Count);

/// <summary>How many interactions a deployment has on the calendar's day. An assumed outcome is an outcome.</summary>
internal sealed record CaseTotals(IReadOnlyList<DailyCount> Groups, Calendar Calendar)
{
    public CaseCount All => Of(_ => true);

    public CaseCount Imported => Of(group => group.Decision is null);

    public long? OldestPendingAt => Groups.Where(group => !HasOutcome(group)).Min(group => (long?)group.OldestAt);

    public CaseCount Of(Func<DailyCount, bool> wanted) =>
        new(Cases: Count(wanted), WithOutcome: Count(group => wanted(group) && HasOutcome(group)));

    public long Count(Func<DailyCount, bool> wanted) => Groups.Where(wanted).Sum(group => group.Count);

    public bool HasOutcome(DailyCount group) =>
        (group.Y ?? Calendar.Assumed(group.Day, group.Acted, group.LostAge)) is not null;
}
