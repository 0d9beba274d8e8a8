using Cutpoint.Core.Learning.Pooling;

namespace Cutpoint.Core.Learning.Adapting;

/// <summary>
/// What some outcomes say of one effect: it is near score / information, with the variance 1 / information.
/// </summary>
internal readonly record struct Reading(double Score, double Information)
{
    public static Reading operator +(Reading a, Reading b) => new(a.Score + b.Score, a.Information + b.Information);

    /// <summary>The log-likelihood ratio of an effect with this prior variance to none.</summary>
    public double EvidenceFor(double variance)
    {
        var gain = 1 + (Information * variance);
        return ((Score * Score * variance / gain) - PortableMath.Log(gain)) / 2;
    }
}
