namespace Cutpoint.Core.Timing;

/// <summary>
/// Systematic resampling: rounds weights to whole counts, and carries each remainder on to the next case with the same
/// outcome, so that the totals stay right.
/// </summary>
internal sealed class Resampler
{
    private readonly double[] remainders = [0.5, 0.5];

    public int CountOf(double weight, bool y)
    {
        ref var remainder = ref remainders[y ? 1 : 0];
        remainder += weight;
        var count = (int)remainder;
        remainder -= count;
        return count;
    }
}
