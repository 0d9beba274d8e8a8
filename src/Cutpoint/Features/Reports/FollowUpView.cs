using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Features.Reports;

/// <summary>The mature cases that were lost to follow-up, and the rate that allows for them.</summary>
/// <param name="Followed">The mature cases with an outcome.</param>
/// <param name="Rate">The Kaplan-Meier estimate of the share of outcomes of 1, with its 95% interval.</param>
public sealed record FollowUpView(long Lost, long Followed, Estimate? Rate)
{
    /// <summary>Null if none was lost.</summary>
    internal static FollowUpView? Of(Sample sample)
    {
        var followUp = sample.FollowUp;
        if (followUp.Lost == 0)
            return null;

        var followed = followUp.Zeros + followUp.Ones;
        var (rate, variance) = followUp.RateOfOnes();
        var effectiveCases = variance > 0 ? rate * (1 - rate) / variance : followed;
        // The variance allows for the losses already.
        return new(
            followUp.Lost,
            followed,
            followed == 0 ? null : Estimate.OfRate(rate, effectiveCases / sample.DesignEffectOfSubjects)
        );
    }

    internal string Sentence()
    {
        static string Percent(double share) => Figures.Percent(share, decimals: 1);

        var lost = $"{Lost:N0} of {Lost + Followed:N0} mature cases were lost to follow-up.";
        return Rate is null
            ? lost
            : $"{lost} Allowing for them, {Percent(Rate.Mean)} have the outcome {Slots.Outcome(true)} (Kaplan–Meier; 95% interval {Percent(Rate.Low)} to {Percent(Rate.High)}). "
                + "The figures count each other case for the lost ones like it, which assumes that being lost is unrelated to the risk.";
    }
}
