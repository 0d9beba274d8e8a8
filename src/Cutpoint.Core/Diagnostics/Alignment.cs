using System.Text.Json.Serialization;
using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Diagnostics;

/// <summary>The rate of y = 1 in one bin of b, with its 95% interval.</summary>
/// <param name="B">The mean b in the bin.</param>
public sealed record RatePoint(double B, long Rows, double Rate, double Low, double High)
{
    internal static RatePoint Of(Bin bin, double designEffect)
    {
        var rate = Estimate.OfRate(bin.Rate, bin.Tally.Count / designEffect);
        return new RatePoint(bin.MeanB, bin.Tally.Count, Rate: rate.Mean, Low: rate.Low, High: rate.High);
    }
}

/// <param name="Trend">How the rate moves with b, where that is significant: rises, falls, dips (it falls in one stretch), or unclear.</param>
/// <param name="Level">Empty for the cases without h.</param>
public sealed record LevelAlignment(
    string Level,
    long Rows,
    long Positives,
    string Trend,
    IReadOnlyList<RatePoint> Rates
);

/// <summary>
/// Monotonicity: whether the rate of y = 1 rises with both confidences. The errors are null until a cell has 15 rows.
/// </summary>
/// <param name="Mae">The maximum alignment error: the most by which a cell's rate exceeds that of a cell at least as high in both h and b.</param>
/// <param name="Eae">The expected alignment error: the mean of that excess over all such pairs.</param>
/// <param name="LossBound">The most utility per decision that the best thresholds can lose to the best policy of any shape.</param>
public sealed record Alignment(double? Mae, double? Eae, double? LossBound, IReadOnlyList<LevelAlignment> Levels)
{
    internal const int MinCellRows = 15;

    /// <summary>Left out unless cases without h have outcomes.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LevelAlignment? WithoutH { get; init; }

    /// <summary>Measures the alignment, and warns only of violations that chance does not explain.</summary>
    public static (Alignment Alignment, IReadOnlyList<Finding> Warnings) Of(Evidence evidence, Utility utility)
    {
        var (mae, eae) = Errors(evidence);
        var checks = new AlignmentChecks(evidence);
        var byLevel = evidence.Strata.ToDictionary(level => level, checks.OfLevel);
        LevelAlignment AlignmentAt(int level)
        {
            var bins = evidence.BinsAt(level);
            var total = bins.Aggregate(default(Tally), (sum, bin) => sum + bin.Tally);
            return new LevelAlignment(
                evidence.Levels.NameOf(level) ?? "",
                Rows: total.Count,
                Positives: total.Positives,
                byLevel[level].Trend,
                bins.ConvertAll(bin => RatePoint.Of(bin, evidence.DesignEffect))
            );
        }
        List<Finding> warnings = [.. byLevel.Values.Select(check => check.Warning).OfType<Finding>()];
        if (Plausibility.IsReversed(evidence))
        {
            warnings.RemoveAll(warning => warning.Code == Plausibility.RateFalls);
            warnings.Insert(0, Plausibility.Reversal(evidence));
        }

        return (
            new Alignment(
                Mae: mae,
                Eae: eae,
                LossBound: mae * (double)(utility.Gain + (1.5m * utility.Loss)),
                [.. Enumerable.Range(0, evidence.Levels.Count).Select(AlignmentAt)]
            )
            {
                WithoutH = evidence.WithoutH is [] ? null : AlignmentAt(Core.Levels.WithoutH),
            },
            [.. warnings, .. checks.OfOrder()]
        );
    }

    private static (double? Mae, double? Eae) Errors(Evidence evidence)
    {
        var cells = evidence
            .EqualWidthBins.SelectMany(
                (bins, level) =>
                    bins.Where(bin => bin.Tally.Count >= MinCellRows).Select(bin => (Level: level, bin.Index, bin.Rate))
            )
            .ToList();
        var errors =
            from low in cells
            from high in cells
            where low.Level <= high.Level && low.Index <= high.Index
            select Math.Max(0, low.Rate - high.Rate);
        return cells.Count == 0 ? (null, null) : (errors.Max(), errors.Average());
    }
}
