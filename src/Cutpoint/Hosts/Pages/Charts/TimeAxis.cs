using System.Globalization;
using OxyPlot.Axes;

namespace Cutpoint.Hosts.Pages.Charts;

public enum TimeUnit
{
    /// <summary>Positions are day numbers, and may have a fraction.</summary>
    Day,

    /// <summary>Positions are those of <see cref="TimeAxis.PositionOf"/>.</summary>
    Month,
}

internal static class TimeAxis
{
    private const double Labels = 3.5;
    private const double Second = 1.0 / TimeSpan.SecondsPerDay;

    public static int PositionOf(DateOnly month) => ((month.Year - 1) * 12) + month.Month - 1;

    public static void Label(LinearAxis axis, TimeUnit unit, IReadOnlyList<double> positions)
    {
        var span = positions.Max() - positions.Min();
        var (step, format) = (unit, span) switch
        {
            (TimeUnit.Month, _) => (1, "yyyy-MM"),
            (_, > 4) => (1, "yyyy-MM-dd"),
            (_, > 600 * Second) => (60 * Second, "MM-dd HH:mm"),
            _ => (Second, "HH:mm:ss"),
        };

        var margin = Math.Max(span / 20, step / 2);
        axis.Minimum = positions.Min() - margin;
        axis.Maximum = positions.Max() + margin;
        axis.MinimumMajorStep = 0;
        axis.MajorStep = step * Math.Max(1, Math.Ceiling(span / step / Labels));
        axis.MinorStep = axis.MajorStep;
        axis.LabelFormatter = position =>
        {
            var time =
                unit == TimeUnit.Month
                    ? DateTime.MinValue.AddMonths((int)Math.Round(position))
                    : DateTime.MinValue.AddDays(position + (Second / 2));
            return time.ToString(format, CultureInfo.InvariantCulture);
        };
    }
}
