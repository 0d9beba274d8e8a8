using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Randomising;

/// <summary>One arm's mean less the other's, and the bounds that the missing cases leave on it.</summary>
internal sealed record ArmDifference(double Mean, double Least, double Most, ConfidenceSequence Chance)
{
    public Estimate Estimate => new(Mean, Least - Chance.HalfWidth(), Most + Chance.HalfWidth());

    /// <summary>Null until both have a mean.</summary>
    /// <param name="mostAtRandom">The share of missing cases that may be taken to be like the others, if both lack as many.</param>
    public static ArmDifference? Of(ArmMean one, ArmMean other, double mostAtRandom)
    {
        if (one.Value - other.Value is not { } mean)
            return null;

        var atRandom = Math.Min(mostAtRandom, Math.Min(one.MissingShare, other.MissingShare));
        var (ours, theirs) = (one.Bounds(atRandom), other.Bounds(atRandom));
        return new ArmDifference(
            mean,
            Least: Math.Min(mean, ours.Least - theirs.Most),
            Most: Math.Max(mean, ours.Most - theirs.Least),
            new ConfidenceSequence(one.Variance + other.Variance, one.Units + other.Units)
        );
    }
}
