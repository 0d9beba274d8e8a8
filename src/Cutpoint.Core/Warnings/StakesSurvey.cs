using Cutpoint.Core.Counting;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Watching;

namespace Cutpoint.Core.Warnings;

/// <summary>The sums that the checks of money need.</summary>
internal sealed class StakesSurvey(Utility utility) : IMeter<StakesSurvey>
{
    private readonly RoundedSums<Tally> byShareOfGain = new();

    /// <summary>Apart from the next, whose many sound values would hide a fault in these.</summary>
    public ValueSums Decided { get; } = new();

    public ValueSums Imported { get; } = new();

    /// <summary>How many scored cases have neither stakes nor a value.</summary>
    public long AtUtility { get; private set; }

    /// <summary>The outcomes of the cases from files, from the highest break-even down. Live stakes come before their outcome.</summary>
    public List<Tally> RankedByStakes => [.. byShareOfGain.Cells.Select(cell => cell.Sum)];

    public static StakesSurvey For(Sample sample) => new(sample.Settings.Utility);

    public void Add(in SampledCase each)
    {
        var (stakes, isImported) = (each.Case.Stakes, each.Case.Decision is null);
        if (each.Case is { Y: { } y, Value: { } value })
            (isImported ? Imported : Decided).Add(y, value, stakes, utility);
        else if (each.IsScored && !stakes.AreGiven)
            AtUtility++;

        if (stakes.AreGiven && isImported)
            byShareOfGain[Millionths.One - stakes.BreakEven] += each.Outcomes;
    }
}
