using Cutpoint.Core.Counting;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Warnings;

/// <summary>Some outcomes, and the sum of their cases' b.</summary>
internal readonly record struct ObservedAndExpected(Tally Outcomes, double ExpectedOnes)
{
    public static ObservedAndExpected operator +(ObservedAndExpected a, ObservedAndExpected b) =>
        new(a.Outcomes + b.Outcomes, a.ExpectedOnes + b.ExpectedOnes);

    public long Observed(bool y) => Outcomes.CountOf(y);

    public double Expected(bool y) => y ? ExpectedOnes : Outcomes.Count - ExpectedOnes;
}

/// <summary>The scored cases that were acted on, and the others.</summary>
internal sealed class OutcomesByAction
{
    public ObservedAndExpected Acted { get; private set; }

    public ObservedAndExpected Others { get; private set; }

    public void Add(in SampledCase each, bool isActedOn)
    {
        var outcomes = new ObservedAndExpected(each.Outcomes, each.Outcomes.Count * Millionths.ToDouble(each.Case.B));
        if (isActedOn)
            Acted += outcomes;
        else
            Others += outcomes;
    }
}
