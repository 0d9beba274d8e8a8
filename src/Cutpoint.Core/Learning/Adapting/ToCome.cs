using System.Runtime.CompilerServices;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning.Adapting;

/// <summary>Among cases of one age, the shares of the outcomes of 0 and of 1 that are not known yet.</summary>
internal readonly record struct ToCome(double OfZeros, double OfOnes)
{
    /// <summary>
    /// What a cohort with the chance p says of its log-odds. A pending case has the likelihood
    /// p × <see cref="OfOnes"/> + (1 − p) × <see cref="OfZeros"/>, as in a mixture cure model.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Reading Read(in Cohort cohort, double p)
    {
        var chanceOfPending = (p * OfOnes) + ((1 - p) * OfZeros);
        // By this factor, being pending changes the chance of an outcome of 1.
        var raise = chanceOfPending > 0 ? OfOnes / chanceOfPending : 1;
        return new Reading(
            Score: cohort.Outcomes.Positives + (cohort.Pending * p * raise) - (cohort.Followed * p),
            Information: cohort.Followed * p * (1 - p) * (1 - (OfZeros * raise))
        );
    }
}
