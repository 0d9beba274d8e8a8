using Cutpoint.Core.Counting;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Watching;

namespace Cutpoint.Core.Warnings;

/// <summary>The sums that the checks of money need, taken in one pass.</summary>
internal sealed class StakesSurvey
{
    private readonly RoundedSums<Tally> byShareOfGain = new();

    public StakesSurvey(Sample sample)
    {
        if (sample.Stakes is null)
            return;

        foreach (ref readonly var each in sample.Cases)
        {
            var (stakes, isImported) = (each.Case.Stakes, each.Case.Decision is null);
            if (each.Case is { Y: { } y, Value: { } value })
                (isImported ? Imported : Decided).Add(y, value, stakes, sample.Settings.Utility);
            else if (each.IsScored && !stakes.AreGiven)
                AtUtility++;

            if (stakes.AreGiven && isImported)
                byShareOfGain[Millionths.One - stakes.BreakEven] += each.Outcomes;
        }
    }

    /// <summary>Apart from the next, whose many sound values would hide a fault in these.</summary>
    public ValueSums Decided { get; } = new();

    public ValueSums Imported { get; } = new();

    /// <summary>How many scored cases have neither stakes nor a value.</summary>
    public long AtUtility { get; }

    /// <summary>The outcomes of the cases from files, from the highest break-even down. Live stakes come before their outcome.</summary>
    public List<Tally> RankedByStakes => [.. byShareOfGain.Cells.Select(cell => cell.Sum)];
}
