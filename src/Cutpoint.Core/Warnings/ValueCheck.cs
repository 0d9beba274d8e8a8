using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Sampling;
using static System.FormattableString;

namespace Cutpoint.Core.Warnings;

/// <summary>Values score the cases in place of their stakes, so a wrong sign or unit makes every gain wrong.</summary>
internal static class ValueCheck
{
    public const string Code = "values_unlike_stakes";

    private const int MinCases = 30;
    private const double MaxRatio = 5;

    public static Finding? Warning(Sample sample)
    {
        if (sample.Stakes is not { WithValue: >= MinCases })
            return null;

        var (ofZeros, ofOnes) = (new Sums(y: false), new Sums(y: true));
        foreach (ref readonly var each in sample.Cases)
        {
            if (each.Case is { Y: { } y, Value: { } value })
                (y ? ofOnes : ofZeros).Add(value, each.Case.Stakes);
        }

        return (ofZeros.Problem() ?? ofOnes.Problem()) is { } problem
            ? new Finding(
                Code,
                $"{problem} The gains rest on these values.",
                "A value is the net result of acting: below 0 for a loss, without the principal that came back, and in the unit of the stakes."
            )
            : null;
    }

    private sealed class Sums(bool y)
    {
        private long cases;
        private double values;
        private long withStakes;
        private double valuesWithStakes;
        private double stakes;

        public void Add(long value, Stakes given)
        {
            cases++;
            values += Amount.ToDouble(value);
            if (!given.AreGiven)
                return;

            withStakes++;
            valuesWithStakes += Amount.ToDouble(value);
            stakes += Amount.ToDouble(y ? given.Gain : -given.Loss);
        }

        public string? Problem()
        {
            var which = $"Cases with the outcome {Slots.Outcome(y)} have a mean value of";
            var should = y ? "gain" : "lose";
            if (cases >= MinCases && (y ? values < 0 : values > 0))
                return Invariant($"{which} {values / cases:#,0.##}, although acting on them should {should}.");

            return withStakes >= MinCases && valuesWithStakes / stakes is > MaxRatio or < 1 / MaxRatio
                ? Invariant(
                    $"{which} {valuesWithStakes / withStakes:#,0.##}, where their stakes say {stakes / withStakes:#,0.##}."
                )
                : null;
        }
    }
}
