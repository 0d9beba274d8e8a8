using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Randomising;

/// <summary>
/// Intervals that all hold together with a chance of 95%, so that one may look as often as one likes. It is Robbins's
/// normal mixture, with an estimated variance as in Waudby-Smith and others (2024).
/// <code>
/// half-width = standard error × √((1 + 1 / x) × ln((1 + x) / 0.05²)),  x = units / 400
/// </code>
/// </summary>
/// <param name="Variance">Of the estimate.</param>
/// <param name="Units">How many independent subjects it rests on.</param>
internal readonly record struct ConfidenceSequence(double Variance, double Units)
{
    private const double Alpha = 0.05;

    /// <summary>With this the factor is least, 3.0, near 3,000 units, and under 3.5 from 500 to 200,000.</summary>
    private const double Scale = 400;

    private const double Step = 1.02;

    /// <param name="times">As many units as there are.</param>
    public double HalfWidth(double times = 1)
    {
        var x = times * Units / Scale;
        return Math.Sqrt(Variance / times * (1 + (1 / x)) * Math.Log((1 + x) / (Alpha * Alpha)));
    }

    /// <summary>How many times as many units would make this gain clear. Null if it is, or no gain is in sight.</summary>
    public double? TimesAsManyFor(double gain)
    {
        if (HalfWidth() < gain || HalfWidth(Estimate.MaxTimesAsMany) >= gain)
            return null;
        var times = Step;
        while (HalfWidth(times) >= gain)
            times *= Step;
        return times;
    }
}
