namespace Cutpoint.Testing;

/// <summary>
/// The paper's estimator written out plainly, sharing no code with the product. Values of b are in millionths.
/// </summary>
internal sealed class BruteForce(decimal gain, decimal loss)
{
    private readonly SortedDictionary<int, decimal> advantageAt = [];

    public int BreakEven { get; } = (int)decimal.Round(loss * 1_000_000 / (gain + loss), MidpointRounding.AwayFromZero);

    public void Add(int b, bool y, int times = 1) =>
        advantageAt[b] = advantageAt.GetValueOrDefault(b) + (times * (y ? gain : -loss));

    public decimal Advantage(int threshold) => advantageAt.Where(cell => cell.Key > threshold).Sum(cell => cell.Value);

    /// <summary>
    /// Walks every stretch of thresholds between two seen values, and takes from each the point nearest the break-even.
    /// </summary>
    public int Threshold()
    {
        var advantage = 0m;
        var from = -1;
        (decimal Advantage, int Nearness, int Threshold) best = (decimal.MinValue, 0, 0);
        foreach (var (b, own) in advantageAt.Append(new(1_000_001, 0)))
        {
            var threshold = Math.Clamp(BreakEven, from, b - 1);
            var candidate = (advantage, -Math.Abs(threshold - BreakEven), threshold);
            best = candidate.CompareTo(best) > 0 ? candidate : best;
            advantage = advantage - own;
            from = b;
        }

        return best.Threshold;
    }

    /// <summary>The definition itself: every one of the 1,000,002 candidates.</summary>
    public int ThresholdOfAllCandidates()
    {
        var advantage = advantageAt.Values.Sum();
        var best = (advantage, -(BreakEven + 1), Threshold: -1);
        for (var threshold = 0; threshold <= 1_000_000; threshold++)
        {
            advantage -= advantageAt.GetValueOrDefault(threshold);
            var candidate = (advantage, -Math.Abs(threshold - BreakEven), threshold);
            best = candidate.CompareTo(best) > 0 ? candidate : best;
        }

        return best.Threshold;
    }
}
