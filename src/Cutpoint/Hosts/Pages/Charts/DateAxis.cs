using System.Globalization;
using OxyPlot.Axes;

namespace Cutpoint.Hosts.Pages.Charts;

internal static class DateAxis
{
    private const int Labels = 4;

    /// <summary>Labels an axis of day numbers with months, days or times, whichever its span needs.</summary>
    public static LinearAxis Of(LinearAxis axis, IReadOnlyList<double> days)
    {
        var first = days.Min();
        var span = days.Max() - first;
        var (format, shortest) = span switch
        {
            > 200 => ("yyyy-MM", 200),
            > 4 or 0 => ("yyyy-MM-dd", 4),
            _ => ("MM-dd HH:mm", 0.005),
        };

        span = Math.Max(span, shortest);
        axis.Minimum = first - (span / 20);
        axis.Maximum = first + span + (span / 20);
        axis.MinimumMajorStep = 0;
        axis.MajorStep = span / (Labels - 0.5);
        axis.MinorStep = axis.MajorStep;
        axis.LabelFormatter = day => DateTime.MinValue.AddDays(day).ToString(format, CultureInfo.InvariantCulture);
        return axis;
    }
}
