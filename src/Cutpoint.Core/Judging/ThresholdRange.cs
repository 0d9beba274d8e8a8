using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Judging;

/// <summary>
/// A confidence set for a level's threshold, by inverting a score test. Another threshold is inside if, for the n
/// outcomes between the two,
/// <code>
/// utility lost &lt; 1.96 × √(gain × loss × n)
/// </code>
/// </summary>
public sealed record ThresholdRange(double Low, double High)
{
    /// <param name="thresholds">One per level, as probabilities.</param>
    public static List<ThresholdRange> AllOf(Evidence evidence, IEnumerable<double> thresholds, Utility utility) =>
        [
            .. evidence.ByLevel.Zip(thresholds, (cells, threshold) =>
                Of(cells, (int)Math.Round(threshold * Millionths.One), utility, evidence.DesignEffect)
            ),
        ];

    internal static ThresholdRange Of(Observed[] cells, int threshold, Utility utility, double designEffect)
    {
        var (gain, loss) = ((double)utility.Gain, (double)utility.Loss);

        // How many cells a threshold can pass, going one way, and not be clearly worse.
        int Reach(int start, int sign)
        {
            var reach = 0;
            Tally passed = default;
            for (var index = start; index >= 0 && index < cells.Length; index += sign)
            {
                passed += cells[index].Tally;
                var lost = sign * ((gain * passed.Positives) - (loss * passed.Negatives));
                if (lost < Estimate.Z95 * Math.Sqrt(gain * loss * passed.Count * designEffect))
                    reach = Math.Abs(index - start) + 1;
            }

            return reach;
        }

        var refused = cells.Count(cell => cell.B <= threshold);
        var lowest = refused - Reach(refused - 1, sign: -1);
        var highest = refused + Reach(refused, sign: 1);
        return new ThresholdRange(
            Low: Millionths.ToDouble(lowest == 0 ? -1 : cells[lowest - 1].B),
            High: Millionths.ToDouble(highest == cells.Length ? Millionths.One : cells[highest].B - 1)
        );
    }
}
