using Cutpoint.Core.Timing;

namespace Cutpoint.Platform.Storage;

internal readonly record struct Share(long Cases, long WithOutcome)
{
    public long Pending => Cases - WithOutcome;

    public static Share operator +(Share a, Share b) => new(a.Cases + b.Cases, a.WithOutcome + b.WithOutcome);

    public static Share operator -(Share a, Share b) => new(a.Cases - b.Cases, a.WithOutcome - b.WithOutcome);
}

/// <summary>The cases of one day with the same decision, action and reported outcome.</summary>
/// <param name="SumOfB">In millionths.</param>
internal sealed record CaseGroup(int Day, bool? Decision, bool? Action, bool? Y, long Count, long SumOfB, long OldestAt)
{
    public bool Acted => Action ?? Decision ?? true;
}

/// <summary>The reported outcomes of one kind that took the same number of days.</summary>
internal sealed record DelayGroup(int Days, bool Y, long Count);

/// <summary>How many interactions a deployment has on the calendar's day. An assumed outcome is an outcome.</summary>
internal sealed record Volume(IReadOnlyList<CaseGroup> Groups, Calendar Calendar)
{
    public Share All => Of(_ => true);

    public Share Imported => Of(group => group.Decision is null);

    public long? OldestPendingAt => Groups.Where(group => !HasOutcome(group)).Min(group => (long?)group.OldestAt);

    public Share Of(Func<CaseGroup, bool> wanted) =>
        new(Cases: Count(wanted), WithOutcome: Count(group => wanted(group) && HasOutcome(group)));

    public long Count(Func<CaseGroup, bool> wanted) => Groups.Where(wanted).Sum(group => group.Count);

    public bool HasOutcome(CaseGroup group) => (group.Y ?? Calendar.Assumed(group.Day, group.Acted)) is not null;
}
