using System.Runtime.InteropServices;
using System.Text.Json.Serialization;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Judging;

/// <summary>One group that a case is in, such as site: north. No learner ever sees it.</summary>
public readonly record struct GroupValue(string Group, string Value);

/// <summary>The model's mean confidence against the rate of y = 1, on the cases with an outcome.</summary>
public sealed record GroupCalibration(long Outcomes, double MeanB, Estimate Rate)
{
    /// <summary>A 95% interval stretched by this is about three standard errors, since many groups are compared.</summary>
    private const double Stretch = 1.5;

    private const double MinOddsRatio = 1.3;

    /// <summary>The odds of y = 1 differ from the model's by over 1.3 times, and by more than chance explains.</summary>
    public bool IsFarFromModel
    {
        get
        {
            var reach = MeanB > Rate.Mean ? Rate.High - Rate.Mean : Rate.Mean - Rate.Low;
            var oddsRatio = Rate.Mean * (1 - MeanB) / (MeanB * (1 - Rate.Mean));
            return Outcomes >= GroupResult.MinCases
                && Math.Abs(MeanB - Rate.Mean) > Stretch * reach
                && oddsRatio is > MinOddsRatio or < 1 / MinOddsRatio;
        }
    }
}

/// <param name="Cases">Those that were decided.</param>
/// <param name="Confusion">Null under selective feedback.</param>
/// <param name="ActionRatio">Its share acted on over that of the group's most common value. Null for that value, and for a small one.</param>
/// <param name="Small">It has too few cases to be judged.</param>
public sealed record GroupResult(
    string Group,
    string Value,
    long Cases,
    Confusion? Confusion,
    Rates Rates,
    GroupCalibration? Calibration,
    Estimate? ActionRatio,
    bool Small
)
{
    public const int MinCases = 100;

    /// <summary>The value of the row for the cases that lack the group.</summary>
    internal const string Missing = "(missing)";

    /// <summary>Left out unless cases have stakes or values of their own.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Gain? AgainstModel { get; init; }
}

/// <summary>Sums one way of deciding by group. It keeps a sum for each value, and none for a combination of values.</summary>
/// <param name="gains">Null unless cases have stakes or values of their own.</param>
internal sealed class GroupMeter(bool isSelective, GroupGains? gains = null)
{
    private readonly Dictionary<string, GroupSums> sums = [];

    private Sum total;

    /// <summary>Null if no case has a group.</summary>
    public static GroupMeter? For(Sample sample, GroupTable groups, bool isSelective) =>
        groups.All.Count == 0
            ? null
            : new(isSelective, sample.Stakes is null ? null : new GroupGains(sample.Settings.Utility, groups.All));

    /// <summary>Those that the caller is to add a case in these groups to, against the model.</summary>
    public IEnumerable<Scorer> ScorersOf(IReadOnlyList<GroupValue> groups) => gains?.ScorersOf(groups) ?? [];

    /// <param name="acted">Null for a case that was not decided.</param>
    public void Add(IReadOnlyList<GroupValue> groups, double? acted, int b, in Observation each)
    {
        var counts = acted is { } share ? DecisionCounts.Of(share, each) : default;
        var weight = each.P is null ? 0 : each.Weight;
        var sum = new Sum(counts, Rows: 1, Outcomes: weight, weight * Millionths.ToDouble(b), weight * each.P ?? 0);
        for (var index = 0; index < groups.Count; index++)
        {
            var (group, value) = groups[index];
            ref var ofGroup = ref CollectionsMarshal.GetValueRefOrAddDefault(sums, group, out _);
            ofGroup ??= new GroupSums { Missing = total };
            CollectionsMarshal.GetValueRefOrAddDefault(ofGroup.ByValue, value, out _) += sum;
            ofGroup.LastRow = total.Rows;
        }

        foreach (var ofGroup in sums.Values)
        {
            if (ofGroup.LastRow != total.Rows)
                ofGroup.Missing += sum;
        }

        total += sum;
    }

    /// <summary>By group, and in each from the most common value down to the cases that lack it.</summary>
    /// <param name="designEffect">Of the cases' <see cref="Subjects"/>.</param>
    public List<GroupResult> Results(double designEffect) =>
        [.. sums.Keys.Order(StringComparer.Ordinal).SelectMany(group => ResultsOf(group, designEffect))];

    /// <summary>The same for values that differ only in letter case, in the kind of space or accent, or as a spreadsheet writes 1 and 1.0.</summary>
    public static string KeyOf(string value)
    {
        var isWhole = value.EndsWith(".0", StringComparison.Ordinal) && long.TryParse(value.AsSpan(..^2), out _);
        var words = (isWhole ? value[..^2] : value).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return Accents.Composed(string.Join(' ', words).ToUpperInvariant());
    }

    private static Sum Total(IEnumerable<Sum> parts) => parts.Aggregate(default(Sum), (total, part) => total + part);

    private IEnumerable<GroupResult> ResultsOf(string group, double designEffect)
    {
        var values = sums[group]
            .ByValue.Select(spelling => (Value: spelling.Key, Sum: spelling.Value))
            .OrderByDescending(spelling => spelling.Sum.Rows)
            .ThenBy(spelling => spelling.Value, StringComparer.Ordinal)
            .GroupBy(
                spelling => KeyOf(spelling.Value),
                (_, alike) => (alike.First().Value, Sum: Total(alike.Select(spelling => spelling.Sum)))
            )
            .OrderByDescending(value => (value.Sum.DecisionCounts.Cases, value.Sum.Outcomes))
            .ThenBy(value => value.Value, StringComparer.Ordinal)
            .ToList();
        if (sums[group].Missing is { Rows: > 0 } missing)
            values.Add((GroupResult.Missing, missing));

        return values.Select(
            (each, rank) =>
                ResultOf(
                    new GroupValue(group, each.Value),
                    each.Sum,
                    rank == 0 ? null : values[0].Sum.DecisionCounts,
                    designEffect
                )
        );
    }

    /// <summary>By Katz's interval, with half a case added so that a count of 0 has one too.</summary>
    private static Estimate? RatioOf(DecisionCounts counts, DecisionCounts reference, double designEffect)
    {
        if (reference.ActedOn == 0)
            return null;

        static double LogRate(DecisionCounts some) => Math.Log((some.ActedOn + 0.5) / (some.Cases + 0.5));
        static double Variance(DecisionCounts some) => (1 / (some.ActedOn + 0.5)) - (1 / (some.Cases + 0.5));

        var ratio = counts.ActedOn / counts.Cases / (reference.ActedOn / reference.Cases);
        var centre = LogRate(counts) - LogRate(reference);
        var half = Estimate.Z95 * Math.Sqrt(designEffect * (Variance(counts) + Variance(reference)));
        return new Estimate(ratio, Math.Min(ratio, Math.Exp(centre - half)), Math.Max(ratio, Math.Exp(centre + half)));
    }

    private GroupResult ResultOf(GroupValue key, Sum sum, DecisionCounts? reference, double designEffect)
    {
        var isSmall = (sum.DecisionCounts.Cases > 0 ? sum.DecisionCounts.Cases : sum.Outcomes) < GroupResult.MinCases;
        return new GroupResult(
            key.Group,
            key.Value,
            sum.DecisionCounts.Cases,
            Confusion: isSelective ? null : sum.DecisionCounts.Known,
            sum.DecisionCounts.Rates(isSelective, designEffect),
            Calibration: Rates.Share(sum.P, sum.Outcomes, designEffect) is { } rate
                ? new GroupCalibration((long)Math.Round(sum.Outcomes), sum.B / sum.Outcomes, rate)
                : null,
            ActionRatio: reference is { } other && sum.DecisionCounts.Cases >= GroupResult.MinCases
                ? RatioOf(sum.DecisionCounts, other, designEffect)
                : null,
            isSmall
        )
        {
            AgainstModel = gains?.ScorerOf(key).Gain(designEffect),
        };
    }

    private readonly record struct Sum(DecisionCounts DecisionCounts, long Rows, double Outcomes, double B, double P)
    {
        public static Sum operator +(Sum a, Sum b) =>
            new(a.DecisionCounts + b.DecisionCounts, a.Rows + b.Rows, a.Outcomes + b.Outcomes, a.B + b.B, a.P + b.P);
    }

    private sealed class GroupSums
    {
        public Dictionary<string, Sum> ByValue { get; } = [];

        /// <summary>Of the cases that lack the group.</summary>
        public Sum Missing { get; set; }

        /// <summary>The number, from 0, of the last case that had it.</summary>
        public long LastRow { get; set; }
    }
}
