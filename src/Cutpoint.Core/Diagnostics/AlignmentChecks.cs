using static System.FormattableString;

namespace Cutpoint.Core.Diagnostics;

/// <summary>
/// The significance tests behind the warnings about alignment. There are four families, each at the 1% level with
/// Bonferroni's correction among its tests, so that under 5% of aligned files get any warning.
/// </summary>
internal sealed class AlignmentChecks(Evidence evidence)
{
    private const double SignificanceLevel = 0.01;
    private const double SignificanceOfRise = 0.025;

    private Levels Levels => evidence.Levels;

    public (string Trend, Finding? Warning) OfLevel(int level)
    {
        var name = Levels.NameOf(level);
        var where = name is null
            ? $"In the cases without {Slots.Of("h", "h")}"
            : $"At the level {UserText.Quote(name)}";
        var share = SignificanceLevel / evidence.Strata.Count();
        var trend = TrendTest.OfRanks(evidence.CellsAt(level)).With(evidence.DesignEffect);
        if (trend.PValueOfFall < share)
        {
            return (
                "falls",
                new Finding(
                    Plausibility.RateFalls,
                    $"{where}, outcomes {Slots.OfOutcome(true)} get rarer as the model's confidence rises.",
                    $"Check that the model gives the chance of outcome {Slots.Outcome(true)}, and not of outcome {Slots.Outcome(false)}. "
                        + "If it does, no threshold suits this level, so review its cases by hand.",
                    name
                )
            );
        }

        var bins = evidence.BinsAt(level).FindAll(bin => bin.Tally.Count >= Alignment.MinCellRows);
        var pairs = bins.SelectMany(
                (low, index) =>
                    bins.Skip(index + 1)
                        .Select(high =>
                            (
                                low,
                                high,
                                PValue: TrendTest
                                    .Of([(0, low.Tally), (1, high.Tally)])
                                    .With(evidence.DesignEffect)
                                    .PValueOfFall
                            )
                        )
            )
            .ToList();
        if (pairs.Exists(pair => pair.PValue < share / pairs.Count))
        {
            var worst = pairs.MinBy(pair => pair.PValue);
            return (
                "dips",
                new Finding(
                    "rate_dips_with_b",
                    $"{where}, outcomes {Slots.OfOutcome(true)} are rarer around {Describe(worst.high)} than around {Describe(worst.low)}.",
                    "A threshold cannot treat that range differently from the cases below it. "
                        + "Look at what those cases have in common, and retrain or recalibrate the model.",
                    name
                )
            );
        }

        return (trend.PValueOfRise < SignificanceOfRise ? "rises" : "unclear", null);
    }

    /// <summary>Compares levels among cases with about the same b.</summary>
    public IEnumerable<Finding> OfOrder()
    {
        if (Across(0, Levels.Count).PValueOfFall < SignificanceLevel)
        {
            return
            [
                new Finding(
                    "levels_reversed",
                    "The levels seem to be in reverse order: "
                        + $"at the same b, outcomes {Slots.OfOutcome(true)} get rarer from {UserText.Quote(Levels.Names[0])} to "
                        + $"{UserText.Quote(Levels.Names[^1])}.",
                    "List the levels from least to most confident that the outcome is 1. "
                        + $"If that is their order already, {Slots.Of("h", "people's confidence")} is misleading here, so do not use the monotone learner."
                ),
            ];
        }

        return Enumerable
            .Range(1, Levels.Count - 1)
            .Where(level => Across(level - 1, 2).PValueOfFall < SignificanceLevel / (Levels.Count - 1))
            .Select(level => new Finding(
                "levels_out_of_order",
                $"At the same b, outcomes {Slots.OfOutcome(true)} are rarer at the level {UserText.Quote(Levels.Names[level])} "
                    + $"than at the less confident {UserText.Quote(Levels.Names[level - 1])}.",
                "Check the order of the levels. If it is right, do not use the monotone learner; "
                    + "the others do not need the order.",
                Levels.Names[level]
            ));
    }

    private static string Describe(Bin bin)
    {
        var b = Math.Round(bin.MeanB, 2 + Figures.PercentDecimals(bin.MeanB));
        return Invariant($"b = {b:0.00####} ({Figures.Percent((double)bin.Tally.Positives / bin.Tally.Count)})");
    }

    private TrendTest Across(int firstLevel, int count) =>
        TrendTest
            .Sum(
                Enumerable
                    .Range(firstLevel, count)
                    .SelectMany(level =>
                        evidence
                            .Bins[level]
                            .Select(bin => (bin.Index, Group: ((double)(level - firstLevel), bin.Tally)))
                    )
                    .GroupBy(cell => cell.Index, cell => cell.Group)
                    .Select(TrendTest.Of)
            )
            .With(evidence.DesignEffect);
}
