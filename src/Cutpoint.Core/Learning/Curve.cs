namespace Cutpoint.Core.Learning;

/// <summary>The learned log-odds of y = 1 in each level, as a function of the model's log-odds x. Immutable.</summary>
internal abstract class Curve
{
    public abstract double LogOdds(int level, double x);

    /// <summary>Where the curve, raised by so many standard errors, crosses the break-even.</summary>
    /// <param name="breakEven">In log-odds.</param>
    public abstract int Threshold(int level, double breakEven, double standardErrors);
}
