namespace Cutpoint.Hosts.Demo;

/// <summary>
/// Starts in the past and is moved on a day at a time, so that late outcomes come while someone watches.
/// </summary>
internal sealed class DemoClock(int daysBack) : TimeProvider
{
    private volatile int daysBehind = daysBack;

    public int DaysBehind => daysBehind;

    public override DateTimeOffset GetUtcNow() => System.GetUtcNow().AddDays(-daysBehind);

    /// <summary>Does nothing once it has reached the present.</summary>
    public void PassDay() => daysBehind = Math.Max(0, daysBehind - 1);
}
