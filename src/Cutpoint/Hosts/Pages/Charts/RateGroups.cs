using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Numerics;
using Cutpoint.Hosts.Pages.Wording;

namespace Cutpoint.Hosts.Pages.Charts;

/// <summary>Pools the outcome rates of many levels, each of which has too few cases to draw, into a few lines.</summary>
internal static class RateGroups
{
    private const int Lines = 3;
    private const int PointsPerLine = 5;

    /// <param name="maxLines">So many keep a line each.</param>
    public static IEnumerable<(string Name, IEnumerable<RatePoint> Rates)> Of(Alignment alignment, int maxLines) =>
        alignment.WithoutH is { } withoutH
            ? Of(alignment.Levels, maxLines - 1)
                .Where(line => line.Rates.Any())
                .Append(("without an answer", withoutH.Rates))
            : Of(alignment.Levels, maxLines);

    private static IEnumerable<(string Name, IEnumerable<RatePoint> Rates)> Of(
        IReadOnlyList<LevelAlignment> levels,
        int maxLevels
    )
    {
        if (levels.Count <= maxLevels)
            return levels.Select(level => (level.Level, level.Rates.AsEnumerable()));

        return from neighbours in InParts(levels, level => level.Rows, Lines)
            let points = neighbours.SelectMany(level => level.Rates).OrderBy(point => point.B).ToList()
            select (
                Ranges.Joined(neighbours[0].Level, neighbours[^1].Level),
                InParts(points, point => point.Rows, PointsPerLine).Select(Pooled)
            );
    }

    /// <summary>Runs of items with about equally many rows.</summary>
    private static IEnumerable<List<T>> InParts<T>(IReadOnlyList<T> items, Func<T, long> rows, int parts)
    {
        var partOf = Quantiles.Bins(items.Select((item, index) => (index, rows(item))), parts);
        return items.Index().GroupBy(each => partOf(each.Index), each => each.Item).Select(part => part.ToList());
    }

    private static RatePoint Pooled(List<RatePoint> points)
    {
        var rows = points.Sum(point => point.Rows);
        var rate = Estimate.OfRate(Math.Min(1, points.Sum(point => point.Rows * point.Rate) / rows), rows);
        return new RatePoint(points.Sum(point => point.Rows * point.B) / rows, rows, rate.Mean, rate.Low, rate.High);
    }
}
