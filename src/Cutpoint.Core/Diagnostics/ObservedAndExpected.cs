using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Diagnostics;

/// <summary>Some outcomes, and the sum of their cases' chances of a 1.</summary>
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
