using static Cutpoint.Core.Learning.Pooling.Matrix4;
using Vector4D = System.Runtime.Intrinsics.Vector256<double>;

namespace Cutpoint.Core.Learning.Pooling;

/// <summary>The pooled learner's prior, with tails heavy enough that a few outcomes can overturn it.</summary>
internal sealed class HeavyTails : Prior
{
    private const double OffsetScale = 0.2;
    private const double OffsetPriorWeight = 1;

    /// <summary>The scales of the Cauchy priors on shift, slope, trend and bend.</summary>
    private static readonly Vector4D Scales = Vector(0.2, 0.4, 0.4, 0.15);

    public HeavyTails()
    {
        Variances = Scales * Scales * 4;
        OffsetVariance = OffsetScale * OffsetScale * 4;
    }

    public override double Focus => 1;

    public override bool TrendIsBeyondB => false;

    /// <summary>Each prior widens to what the data ask of it, which is the EM step for heavy tails.</summary>
    public override void Follow(SmoothModel fit)
    {
        Variances = ((Scales * Scales) + (fit.Weights * fit.Weights) + fit.Covariance.Diagonal) * 0.5;
        var squares = OffsetPriorWeight * OffsetScale * OffsetScale;
        foreach (ref readonly var level in fit.Levels)
        {
            squares +=
                (level.Offset * level.Offset) + level.Variance + Dot(level.Coupling, fit.Covariance * level.Coupling);
        }
        OffsetVariance = squares / (OffsetPriorWeight + fit.Levels.Length);
    }
}
