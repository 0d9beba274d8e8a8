using System.Runtime.InteropServices;
using Cutpoint.Core.Numerics;
using static System.FormattableString;

namespace Cutpoint.Core.Sampling;

/// <summary>How many cases have stakes or a value of their own. Gains are then in the unit of those.</summary>
/// <param name="WithValue">These are scored by what they really brought.</param>
/// <param name="TypicalGain">The median, to two digits; null if no case has stakes, as is the next.</param>
public sealed record StakesSummary(
    long Cases,
    long WithStakes,
    long WithValue,
    decimal? TypicalGain,
    decimal? TypicalLoss
)
{
    internal Stakes Typical => Stakes.Of(Amount.TryOf(TypicalGain ?? 0), Amount.TryOf(TypicalLoss ?? 0));

    /// <summary>What every verdict says of its own figures.</summary>
    internal static string Sentence(StakesSummary? summary)
    {
        if (summary is not var (cases, withStakes, withValue, _, _))
            return "This assumes equal stakes for all cases.";

        var ofStakes =
            withStakes == cases ? "Each case counts at its own stakes"
            : withStakes == 0 ? "The cases count at the same stakes"
            : Invariant(
                $"Of {cases:N0} cases, {withStakes:N0} count at their own stakes and the others at the common ones"
            );
        return withValue == 0 ? $"{ofStakes}." : $"{ofStakes}, or at the real value where that is known.";
    }
}

/// <summary>Builds a <see cref="StakesSummary"/> without holding the cases.</summary>
internal sealed class StakesMeter
{
    private readonly Dictionary<long, long> gains = [];
    private readonly Dictionary<long, long> losses = [];
    private long cases;
    private long withStakes;
    private long withValue;

    /// <summary>Null if no case has stakes or a value.</summary>
    public StakesSummary? Result =>
        withStakes + withValue == 0 ? null : new(cases, withStakes, withValue, MedianOf(gains), MedianOf(losses));

    public void Add(Stakes stakes, bool hasValue)
    {
        cases++;
        withValue += hasValue ? 1 : 0;
        if (!stakes.AreGiven)
            return;

        withStakes++;
        CollectionsMarshal.GetValueRefOrAddDefault(gains, TwoDigitsOf(stakes.Gain), out _)++;
        CollectionsMarshal.GetValueRefOrAddDefault(losses, TwoDigitsOf(stakes.Loss), out _)++;
    }

    private static long TwoDigitsOf(long amount)
    {
        var unit = 1L;
        while (amount / unit >= 100)
            unit *= 10;
        return (amount + (unit / 2)) / unit * unit;
    }

    private static decimal? MedianOf(Dictionary<long, long> counts) =>
        counts.Count == 0 ? null : Amount.ToDecimal(Quantiles.At(counts.Select(each => (each.Key, each.Value)), 0.5));
}
