using System.Text.Json.Serialization;
using Cutpoint.Core;
using Cutpoint.Core.Counting;

namespace Cutpoint.Features.Policies;

internal sealed record CountsView(string Deployment, long PolicyVersion, IReadOnlyList<LevelCounts> Levels)
{
    /// <summary>Left out if `level` is given, or no case without h has an outcome.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LevelCounts? WithoutH { get; init; }
}

/// <param name="B">The values of b that have outcomes, rising.</param>
/// <param name="CumulativePositives">For each of those, the outcomes of 1 at or below it.</param>
/// <param name="CumulativeNegatives">For each of those, the outcomes of 0 at or below it.</param>
/// <param name="NextAfter">Pass it as `after`, with `level` if it has one, for the next page; null on the last.</param>
internal sealed record LevelCounts(
    string? Level,
    long Outcomes,
    long Positives,
    IReadOnlyList<double> B,
    IReadOnlyList<int> CumulativePositives,
    IReadOnlyList<int> CumulativeNegatives,
    double? NextAfter
)
{
    public static LevelCounts Of(string? name, CountTree tree, int after, int limit)
    {
        var cells = tree.Cells(from: after + 1, limit: limit);
        var running = tree.Total - tree.Above(after);
        var cumulative = cells.ConvertAll(cell => running += cell.Tally);
        return new LevelCounts(
            name,
            Outcomes: tree.Total.Count,
            Positives: tree.Total.Positives,
            B: cells.ConvertAll(cell => Millionths.ToDouble(cell.B)),
            CumulativePositives: cumulative.ConvertAll(tally => tally.Positives),
            CumulativeNegatives: cumulative.ConvertAll(tally => tally.Negatives),
            NextAfter: running == tree.Total ? null : Millionths.ToDouble(cells[^1].B)
        );
    }
}
