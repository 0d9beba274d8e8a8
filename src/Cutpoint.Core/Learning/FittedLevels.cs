using Cutpoint.Core.Numerics;
using static System.FormattableString;

namespace Cutpoint.Core.Learning;

/// <summary>
/// Levels for a confidence that is a probability: evenly spaced in log-odds, with edges that a person can read. They
/// are chosen from h alone, and never from outcomes.
/// </summary>
internal static class FittedLevels
{
    private const int Count = 14;

    /// <summary>The share of the cases at each end that does not stretch the levels.</summary>
    private const double Tail = 0.02;

    /// <summary>Fewer say too little of the range that later cases will have.</summary>
    private const int MinCases = 100;

    private const int GridCount = 21;
    private const double GridReach = 6.7;

    /// <summary>For a deployment without cases: it spans any base rate from about 0.1% to 99.9%.</summary>
    public static Levels Grid { get; } = Between(-GridReach, GridReach, GridCount - 1);

    /// <param name="counts">How many cases have each h, in millionths.</param>
    public static Levels For(IReadOnlyCollection<(int H, long Cases)> counts)
    {
        if (counts.Sum(each => each.Cases) < MinCases)
            return Grid;

        var low = PortableMath.LogOdds(Quantiles.At(counts, Tail));
        var high = PortableMath.LogOdds(Quantiles.At(counts, 1 - Tail));
        var width = (high - low) / Count;
        return width > 0 ? Between(low + width, high - width, Count - 1) : Grid;
    }

    /// <summary>Whether each of these levels is named by its range, as fitted ones are.</summary>
    public static bool AreFitted(Levels levels) => levels.Names.SequenceEqual(NamesFor(levels.Edges));

    private static string NameOf(int from, int to) => Invariant($"{from / 1e4:0.####}% to {to / 1e4:0.####}%");

    private static Levels Between(double first, double last, int edgeCount)
    {
        List<int> edges =
        [
            .. Enumerable
                .Range(0, edgeCount)
                .Select(edge =>
                    Figures.Readable(PortableMath.ThresholdAt(first + ((last - first) * edge / (edgeCount - 1))))
                )
                .Where(edge => edge is > 0 and < Millionths.One)
                .Distinct(),
        ];
        return Levels.Create([.. NamesFor(edges)], edges.ConvertAll(Millionths.ToDouble));
    }

    private static IEnumerable<string> NamesFor(IReadOnlyList<int> edges) =>
        edges.Prepend(0).Zip(edges.Append(Millionths.One), NameOf);
}
