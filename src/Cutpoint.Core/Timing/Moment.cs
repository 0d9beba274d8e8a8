namespace Cutpoint.Core.Timing;

/// <summary>
/// Timestamps. A time is in microseconds since 1970 in UTC, and a day is a <see cref="DateOnly.DayNumber"/>.
/// </summary>
public static class Moment
{
    private const int DayOf1970 = 719_162;

    public static int DayOf(long time) => (int)((time - StartOf(0)) / TimeSpan.MicrosecondsPerDay);

    public static long StartOf(int day) => (day - DayOf1970) * TimeSpan.MicrosecondsPerDay;

    internal static DateOnly MonthOf(int day) => DateOnly.FromDayNumber(day - DateOnly.FromDayNumber(day).Day + 1);
}
