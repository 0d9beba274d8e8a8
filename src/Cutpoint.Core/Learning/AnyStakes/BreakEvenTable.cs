using System.Text.Json.Serialization;

namespace Cutpoint.Core.Learning;

/// <param name="Thresholds">One for each of the table's break-evens.</param>
public sealed record BreakEvenRow(string Level, IReadOnlyList<double> Thresholds);

/// <summary>
/// The rule for cases with stakes of their own. A case's threshold lies between those of the two break-evens around its own.
/// </summary>
/// <param name="BreakEvens">Rising. The deployment's own is among them.</param>
public sealed record BreakEvenTable(IReadOnlyList<double> BreakEvens, IReadOnlyList<BreakEvenRow> Levels)
{
    /// <summary>Of the odds of the utility's break-even.</summary>
    private static readonly double[] Multiples = [0.125, 0.25, 0.5, 2, 4, 8];

    /// <summary>The thresholds for cases without h; left out if the rule has none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<double>? WithoutH { get; init; }

    /// <summary>The levels, and last the cases without h under this name.</summary>
    internal IEnumerable<BreakEvenRow> Rows(string withoutH) =>
        WithoutH is null ? Levels : Levels.Append(new BreakEvenRow(withoutH, WithoutH));

    internal static BreakEvenTable Of(Policy policy, Levels levels, Utility utility)
    {
        var columns = Multiples
            .Select(multiple => Rounded(utility.Stakes, multiple))
            .Where(breakEven => breakEven is > 0 and < Millionths.One)
            .Select(Stakes.WithBreakEven)
            .Prepend(utility.Stakes)
            .DistinctBy(stakes => stakes.BreakEven)
            .Order(Stakes.ByBreakEven)
            .ToList();
        List<double> RowOf(int level) =>
            columns.ConvertAll(stakes => Millionths.ToDouble(policy.RuleFor(level, stakes).Threshold));
        return new BreakEvenTable(
            columns.ConvertAll(stakes => Millionths.ToDouble(stakes.BreakEven)),
            [.. levels.Names.Select((name, level) => new BreakEvenRow(name, RowOf(level)))]
        )
        {
            WithoutH = policy.WithoutH is null ? null : RowOf(Core.Levels.WithoutH),
        };
    }

    /// <summary>To a whole percentage, or as near to 0 or 1 as it needs.</summary>
    private static int Rounded(Stakes own, double multiple)
    {
        var breakEven = multiple * own.Loss / (own.Gain + (multiple * own.Loss));
        var decimals = Math.Max(2, 1 + Figures.PercentDecimals(breakEven));
        return Millionths.FromProbability(Math.Round(breakEven, decimals), "breakEven");
    }
}
