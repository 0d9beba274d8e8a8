using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Judging;

/// <summary>What a <see cref="Scorer"/> takes of a case.</summary>
/// <param name="P">Its outcome, or the true probability of a 1; null if it is not known.</param>
/// <param name="Weight">As in <see cref="SampledCase"/>.</param>
internal readonly record struct Observation(double? P, double Weight, long Subject)
{
    public static Observation Of(bool? y, double weight, long subject) =>
        new(y is { } known ? (known ? 1 : 0) : null, weight, subject);

    /// <summary>With its outcome even if that came early.</summary>
    public static Observation Of(in SampledCase each) => Of(each.Y, each.Weight, each.Case.Subject);
}
