namespace Cutpoint.Features.Importing;

/// <summary>Whether two sets of cases share more pairs of level and b than chance explains.</summary>
internal static class Overlap
{
    private const double MinShare = 0.05;
    private const double StandardErrors = 4;

    /// <summary>About how many cases they share; null if it may be chance, or b takes too few values to tell.</summary>
    /// <param name="one">How many cases have each pair.</param>
    public static int? Between(Dictionary<int, int> one, Dictionary<int, int> other)
    {
        var (large, small) = one.Values.Sum() >= other.Values.Sum() ? (one, other) : (other, one);
        if (small.Count == 0)
            return null;

        // By Good and Turing, a new case hits a pair that the large set has once with this chance, whatever b's spread.
        var chance = 2.0 * (large.Values.Count(count => count == 2) + 1) / large.Values.Sum();
        var expected = chance * small.Values.Sum();
        var hits = small.Keys.Count(pair => large.GetValueOrDefault(pair) == 1);
        var isBeyondChance = hits > (2 * expected) + (StandardErrors * Math.Sqrt(expected));
        return isBeyondChance && hits >= MinShare * small.Count
            ? small.Sum(pair => Math.Min(pair.Value, large.GetValueOrDefault(pair.Key)))
            : null;
    }
}
