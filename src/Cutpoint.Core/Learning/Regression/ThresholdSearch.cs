using Cutpoint.Core.Numerics;

namespace Cutpoint.Core.Learning.Regression;

/// <summary>Root finding by bracketing and bisection.</summary>
internal static class ThresholdSearch
{
    private const double MaxLogOdds = 8;
    private const double Precision = 1e-6;

    /// <summary>The threshold at which a level's fitted curve rises through the break-even.</summary>
    /// <param name="margin">How far the curve is above the break-even at these log-odds of b.</param>
    /// <param name="isCautious">Beyond the outcomes, the curve is taken to be at least as steep as the model's own.</param>
    public static int Find(LogisticModel fit, Func<double, double> margin, bool isCautious)
    {
        var crossing = Crossing(fit, x => margin(x) > 0);
        if (isCautious && crossing < fit.Lowest)
            crossing = Math.Max(crossing, fit.Lowest - Math.Max(0, margin(fit.Lowest)));
        if (isCautious && crossing > fit.Highest)
            crossing = Math.Min(crossing, fit.Highest - Math.Min(0, margin(fit.Highest)));
        return PortableMath.ThresholdAt(crossing);
    }

    /// <summary>In log-odds. The search starts at the mean of x.</summary>
    private static double Crossing(LogisticModel fit, Func<double, bool> pays)
    {
        var near = fit.Centre;
        var far = fit.Centre;
        var startPays = pays(fit.Centre);
        for (var stride = Math.Min(fit.Spread, 1) / 4; pays(far) == startPays; stride *= 1.5)
        {
            if (Math.Abs(far) > MaxLogOdds)
                return far;
            near = far;
            far += startPays ? -stride : stride;
        }

        while (Math.Abs(far - near) > Precision)
        {
            var middle = (near + far) / 2;
            if (pays(middle) == startPays)
                near = middle;
            else
                far = middle;
        }

        return (near + far) / 2;
    }
}
