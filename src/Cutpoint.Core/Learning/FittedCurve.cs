using Cutpoint.Core.Learning.Regression;
using Cutpoint.Core.Learning.StateSpace;

namespace Cutpoint.Core.Learning;

/// <summary>The curve of the regression.</summary>
/// <param name="drift">Null for a learner that does not follow change.</param>
/// <param name="isCautious">Beyond the outcomes, it is taken to be at least as steep as the model's own.</param>
internal sealed class FittedCurve(LogisticModel model, DriftCorrection? drift, bool isCautious) : Curve
{
    /// <summary>Added to the variance of the log-odds, to allow for a model that is misspecified.</summary>
    public double VarianceFloor { get; init; }

    public override double LogOdds(int level, double x)
    {
        var edge = isCautious ? Math.Clamp(x, model.Lowest, model.Highest) : x;
        var fitted = Fitted(level, x, withDrift: true);
        var extended = Fitted(level, edge, withDrift: true) + (x - edge);
        return x < edge ? Math.Min(fitted, extended) : Math.Max(fitted, extended);
    }

    public override int Threshold(int level, double breakEven, double standardErrors) =>
        Threshold(level, breakEven, standardErrors, withDrift: true);

    /// <param name="withDrift">False for the stationary model, which is fitted to all time.</param>
    public int Threshold(int level, double breakEven, double standardErrors, bool withDrift)
    {
        double Error(double x) =>
            Math.Sqrt(model.VarianceAt(level, x) + (drift?.VarianceAt(level, x) ?? 0) + VarianceFloor);
        double Margin(double x) =>
            Fitted(level, x, withDrift) - breakEven + (standardErrors == 0 ? 0 : standardErrors * Error(x));

        return ThresholdSearch.Find(model, Margin, isCautious);
    }

    private double Fitted(int level, double x, bool withDrift) =>
        model.LogOdds(level, x) + (withDrift && drift is not null ? drift.At(level, x) : 0);
}
