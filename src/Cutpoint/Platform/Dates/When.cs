using Cutpoint.Core.Timing;

namespace Cutpoint.Platform.Dates;

/// <summary>
/// A time as someone wrote it: a moment, or a whole day or month. Both ends are inclusive timestamps.
/// </summary>
internal readonly record struct When(long First, long Last)
{
    /// <summary>The sender's clock is never quite ours.</summary>
    private const long Slack = 5 * TimeSpan.MicrosecondsPerMinute;

    public static When Days(DateOnly first, int count) =>
        new(Moment.StartOf(first.DayNumber), Moment.StartOf(first.DayNumber + count) - 1);

    public bool IsAfter(long time) => First > time + Slack;

    public bool IsBefore(long time) => Last < time - (First == Last ? Slack : 0);
}
