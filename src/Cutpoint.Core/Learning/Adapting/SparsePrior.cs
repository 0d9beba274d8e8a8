using Cutpoint.Core.Learning.Pooling;
using static Cutpoint.Core.Learning.Pooling.Matrix4;

namespace Cutpoint.Core.Learning.Adapting;

/// <summary>
/// The adaptive learner's prior. Each effect may well be nil, and one that is costs almost nothing to have looked for.
/// </summary>
internal sealed class SparsePrior : Prior
{
    // In log-odds; the slope and the bend are per standard deviation of b.
    private static readonly Scales Shift = new((0.01, 0.91), (0.45, 0.06), (2, 0.03));
    private static readonly Scales Slope = new((0.03, 0.5), (0.45, 0.4), (2, 0.1));
    private static readonly Scales Trend = new((0.01, 0.58), (0.6, 0.37), (1.5, 0.05));
    private static readonly Scales Bend = new((0.01, 0.91), (0.25, 0.07), (1.5, 0.02));
    private static readonly Scales Offsets = new((0.02, 0.885), (0.23, 0.08), (0.8, 0.035));

    public SparsePrior()
    {
        Variances = Vector(Shift.MeanVariance, Slope.MeanVariance, Trend.MeanVariance, Bend.MeanVariance);
        OffsetVariance = Offsets.MeanVariance;
    }

    public override double Focus => 1;

    public override bool TrendIsBeyondB => true;

    public override void Follow(SmoothModel fit)
    {
        var uncertainty = fit.Covariance.Diagonal;
        double Next(Scales scales, int index) =>
            scales.VarianceGiven([WithoutPrior(fit.Weights[index], uncertainty[index], Variances[index])]);

        Span<Reading> offsets = stackalloc Reading[fit.Levels.Length];
        for (var index = 0; index < offsets.Length; index++)
        {
            var level = fit.Levels[index];
            var variance = level.Variance + Dot(level.Coupling, fit.Covariance * level.Coupling);
            offsets[index] = WithoutPrior(level.Offset, variance, OffsetVariance);
        }

        Variances = Vector(Next(Shift, 0), Next(Slope, 1), Next(Trend, 2), Next(Bend, 3));
        OffsetVariance = Offsets.VarianceGiven(offsets);
    }

    /// <summary>What the outcomes alone say of an effect, from what they and its prior say together.</summary>
    private static Reading WithoutPrior(double mean, double variance, double priorVariance) =>
        new(mean / variance, Math.Max(0, (1 / variance) - (1 / priorVariance)));
}
