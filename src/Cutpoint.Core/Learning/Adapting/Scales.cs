using Cutpoint.Core.Learning.Pooling;

namespace Cutpoint.Core.Learning.Adapting;

/// <summary>A prior that an effect is nil, small or large: standard deviations, each with its chance.</summary>
internal sealed class Scales(params (double Deviation, double Chance)[] scales)
{
    private readonly double[] variances = Array.ConvertAll(scales, scale => scale.Deviation * scale.Deviation);
    private readonly double[] logChances = Array.ConvertAll(scales, scale => PortableMath.Log(scale.Chance));

    public double MeanVariance { get; } = scales.Sum(scale => scale.Chance * scale.Deviation * scale.Deviation);

    /// <summary>
    /// The variance of the one normal prior that shrinks these effects, which share a scale, as much as this does.
    /// </summary>
    public double VarianceGiven(ReadOnlySpan<Reading> effects)
    {
        Span<double> evidence = stackalloc double[variances.Length];
        var best = double.MinValue;
        for (var scale = 0; scale < variances.Length; scale++)
        {
            evidence[scale] = logChances[scale];
            foreach (var effect in effects)
                evidence[scale] += effect.EvidenceFor(variances[scale]);
            best = Math.Max(best, evidence[scale]);
        }

        var information = 0.0;
        foreach (var effect in effects)
            information += effect.Information / effects.Length;

        // The mean shrinkage 1 / (1 + information × variance), turned back into a variance.
        var shrinkage = 0.0;
        var shrunkVariance = 0.0;
        for (var scale = 0; scale < variances.Length; scale++)
        {
            var weight = PortableMath.Exp(evidence[scale] - best) / (1 + (information * variances[scale]));
            shrinkage += weight;
            shrunkVariance += weight * variances[scale];
        }

        return shrunkVariance / shrinkage;
    }
}
