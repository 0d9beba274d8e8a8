using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Warnings;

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
