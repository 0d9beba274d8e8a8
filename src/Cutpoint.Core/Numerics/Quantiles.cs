namespace Cutpoint.Core.Numerics;

/// <summary>Quantiles of counted values. Equal values always stay together.</summary>
internal static class Quantiles
{
    /// <summary>The bin of each value, for so many bins that hold about equal shares of the cases.</summary>
    public static Func<int, int> Bins(IEnumerable<(int Value, long Cases)> counts, int binCount)
    {
        var rising = Rising(counts);
        var total = Math.Max(1, rising.Sum(each => each.Cases));
        List<int> starts = [];
        long below = 0;
        foreach (var (value, cases) in rising)
        {
            // A bin that a frequent value leaves empty starts where the next does.
            while (starts.Count < Math.Min(binCount - 1, (below + (cases / 2)) * binCount / total))
                starts.Add(value);
            below += cases;
        }

        return value =>
        {
            var bin = 0;
            while (bin < starts.Count && starts[bin] <= value)
                bin++;
            return bin;
        };
    }

    /// <summary>The lowest value with at least this share of the cases at or below it.</summary>
    public static T At<T>(IEnumerable<(T Value, long Cases)> counts, double share)
        where T : IComparable<T>
    {
        var rising = Rising(counts);
        var wanted = share * rising.Sum(each => each.Cases);
        long reached = 0;
        return rising.First(each => (reached += each.Cases) >= wanted).Value;
    }

    private static List<(T Value, long Cases)> Rising<T>(IEnumerable<(T Value, long Cases)> counts)
        where T : IComparable<T>
    {
        var given = counts as List<(T Value, long Cases)> ?? [.. counts];
        var inOrder = 1;
        while (inOrder < given.Count && given[inOrder - 1].Value.CompareTo(given[inOrder].Value) < 0)
            inOrder++;
        if (inOrder >= given.Count)
            return given;

        var sums = given.AggregateBy(each => each.Value, 0L, (sum, each) => sum + each.Cases);
        return [.. sums.OrderBy(each => each.Key).Select(each => (each.Key, each.Value))];
    }
}
