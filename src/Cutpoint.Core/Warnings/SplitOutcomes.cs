using Cutpoint.Core.Counting;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Warnings;

/// <summary>Some outcomes, and the sum of their cases' b.</summary>
internal readonly record struct ObservedAndExpected(Tally Outcomes, double ExpectedOnes)
{
    /// <summary>The log-odds of the outcomes less those expected. Haldane's half keeps it finite.</summary>
    public double Shift =>
        Math.Log((Observed(true) + 0.5) / (Observed(false) + 0.5) * (Expected(false) + 0.5) / (Expected(true) + 0.5));

    public double VarianceOfShift => (1 / (Observed(true) + 0.5)) + (1 / (Observed(false) + 0.5));

    public static ObservedAndExpected operator +(ObservedAndExpected a, ObservedAndExpected b) =>
        new(a.Outcomes + b.Outcomes, a.ExpectedOnes + b.ExpectedOnes);

    public long Observed(bool y) => Outcomes.CountOf(y);

    public double Expected(bool y) => y ? ExpectedOnes : Outcomes.Count - ExpectedOnes;
}

/// <summary>The scored cases that have some trait, such as being acted on, and those that lack it.</summary>
internal sealed class SplitOutcomes
{
    public ObservedAndExpected With { get; private set; }

    public ObservedAndExpected Without { get; private set; }

    public void Add(in SampledCase each, bool hasTrait)
    {
        var outcomes = new ObservedAndExpected(each.Outcomes, each.Outcomes.Count * Millionths.ToDouble(each.Case.B));
        if (hasTrait)
            With += outcomes;
        else
            Without += outcomes;
    }

    /// <summary>How many times the odds of the two differ at the least, beyond what the model and chance explain.</summary>
    public double LeastOddsRatio(double designEffect, double standardErrors)
    {
        var error = Math.Sqrt(designEffect * (With.VarianceOfShift + Without.VarianceOfShift));
        return Math.Exp(Math.Abs(With.Shift - Without.Shift) - (standardErrors * error));
    }
}
