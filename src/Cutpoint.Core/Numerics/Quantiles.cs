namespace Cutpoint.Core.Numerics;

/// <summary>Quantiles of counted values. Equal values always stay together.</summary>
internal static class Quantiles
{
    /// <summary>The bin of each value, for so many bins that hold about equal shares of the cases.</summary>
    public static Dictionary<int, int> Bins(IEnumerable<(int Value, long Cases)> counts, int binCount)
    {
        var rising = Rising(counts);
        var total = Math.Max(1, rising.Sum(each => each.Value));
        Dictionary<int, int> bins = [];
        long below = 0;
        foreach (var (value, cases) in rising)
        {
            bins[value] = (int)Math.Min(binCount - 1, (below + (cases / 2)) * binCount / total);
            below += cases;
        }

        return bins;
    }

    /// <summary>The lowest value with at least this share of the cases at or below it.</summary>
    public static T At<T>(IEnumerable<(T Value, long Cases)> counts, double share)
        where T : notnull
    {
        var rising = Rising(counts);
        var wanted = share * rising.Sum(each => each.Value);
        long reached = 0;
        return rising.First(each => (reached += each.Value) >= wanted).Key;
    }

    private static List<KeyValuePair<T, long>> Rising<T>(IEnumerable<(T Value, long Cases)> counts)
        where T : notnull =>
        [.. counts.AggregateBy(each => each.Value, 0L, (sum, each) => sum + each.Cases).OrderBy(each => each.Key)];
}
