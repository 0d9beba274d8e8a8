namespace Cutpoint.Core.Diagnostics;

/// <summary>How well b, taken as a probability, matches the outcomes. The figures are null without outcomes.</summary>
/// <param name="MeanError">The mean distance between a bin's rate and its mean b, weighted by rows.</param>
/// <param name="BrierScore">The mean of (b - y) squared.</param>
public sealed record Calibration(double? MeanError, double? BrierScore, IReadOnlyList<RatePoint> Bins)
{
    public static Calibration Of(Evidence evidence)
    {
        var cells = evidence.ByLevel.SelectMany(level => level);
        var bins = evidence.BinsOf(cells).ConvertAll(RatePoint.Of);
        var rows = bins.Sum(bin => bin.Rows);
        if (rows == 0)
            return new Calibration(MeanError: null, BrierScore: null, bins);
        return new Calibration(
            MeanError: bins.Sum(bin => bin.Rows * Math.Abs(bin.Rate - bin.B)) / rows,
            BrierScore: cells.Sum(SquaredError) / rows,
            bins
        );

        static double SquaredError(Observed cell)
        {
            var b = Millionths.ToDouble(cell.B);
            return (cell.Tally.Negatives * b * b) + (cell.Tally.Positives * (1 - b) * (1 - b));
        }
    }
}
