using Cutpoint.Core.Learning.Pooling;

namespace Cutpoint.Core.Learning.Adapting;

/// <summary>
/// Cases of about one age: what is known of their outcomes, and what a curve expects of them in the end.
/// </summary>
internal record struct Pool(double Cases, double Negatives, double Positives, double Expected, double Variance)
{
    /// <param name="p">The curve's chance of an outcome of 1 for each of these cases.</param>
    public void Add(double cases, double negatives, double positives, double p)
    {
        Cases += cases;
        Negatives += negatives;
        Positives += positives;
        Expected += cases * p;
        Variance += cases * p * (1 - p);
    }

    /// <summary>The outcomes of 1 that the curve expects when it is raised by this many log-odds.</summary>
    public readonly double ExpectedAt(double shift)
    {
        if (Cases == 0)
            return 0;

        // The more the cases differ, the less their mean follows a shift.
        var rate = Expected / Cases;
        var response = Variance / (Expected * (1 - rate));
        return Cases * PortableMath.Logistic(PortableMath.Log(rate / (1 - rate)) + (shift * response));
    }

    /// <summary>The shift at which the curve expects so many more outcomes of 1.</summary>
    public readonly double ShiftFor(double surplus)
    {
        var rate = Expected / Cases;
        var wanted = Math.Clamp((Expected + surplus) / Cases, rate / 20, 1 - ((1 - rate) / 20));
        return PortableMath.Log(wanted * (1 - rate) / (rate * (1 - wanted))) * Expected * (1 - rate) / Variance;
    }

    /// <summary>The nearest number of outcomes of 1 that the pending cases can still make of it.</summary>
    public readonly double Possible(double positives) =>
        Math.Clamp(positives, Positives, Math.Max(Positives, Cases - Negatives));
}
