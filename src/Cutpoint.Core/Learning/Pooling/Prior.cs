using Vector4D = System.Runtime.Intrinsics.Vector256<double>;

namespace Cutpoint.Core.Learning.Pooling;

/// <summary>
/// How far a <see cref="SmoothModel"/> may depart from "the model is calibrated and h adds nothing": normal priors
/// around 0, which are set again after each step of the fit. One serves one fit.
/// </summary>
internal abstract class Prior
{
    /// <summary>Of the shift, slope, trend and bend.</summary>
    public Vector4D Variances { get; protected set; }

    public double OffsetVariance { get; protected set; }

    /// <summary>
    /// How much less an outcome weighs for each squared log-odds by which it lies from the break-even.
    /// </summary>
    public abstract double Focus { get; }

    /// <summary>
    /// The trend is of how far a level is above the one that is usual at its b. A model that is calibrated then needs
    /// no shift or slope, however much people add to it.
    /// </summary>
    public abstract bool TrendIsBeyondB { get; }

    public abstract void Follow(SmoothModel fit);
}
