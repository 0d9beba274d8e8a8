using Cutpoint.Core.Diagnostics;
using static System.FormattableString;

namespace Cutpoint.Core.Warnings;

/// <summary>Values score the cases in place of their stakes, so a wrong sign or unit makes every gain wrong.</summary>
internal static class ValueCheck
{
    public const string Code = "values_unlike_stakes";

    private const int MinCases = 30;
    private const double MaxRatio = 5;
    private const double MaxShareOfZeros = 0.05;

    public static Finding? Warning(StakesSurvey survey)
    {
        string? ProblemIn(ValueSums values) =>
            Unlike(values, y: false, survey.AtUtility) ?? Unlike(values, y: true, survey.AtUtility) ?? Filler(values);

        return (ProblemIn(survey.Decided) ?? ProblemIn(survey.Imported)) is { } problem
            ? new Finding(
                Code,
                $"{problem} The gains rest on these values.",
                "A value is the net result of acting: below 0 for a loss, without the principal that came back, and in the unit of the stakes or the common costs."
            )
            : null;
    }

    private static string? Unlike(ValueSums values, bool y, long atUtility)
    {
        static bool IsUnlike(ValueSum sum) =>
            sum.Cases >= MinCases && sum.Values / sum.Stakes is > MaxRatio or < 1 / MaxRatio;

        string Mean(ValueSum sum) =>
            Invariant(
                $"{sum.Cases:N0} cases with the outcome {Slots.Outcome(y)} have a mean value of {sum.MeanValue:#,0.##}"
            );

        var (all, own, common) = (values.Of(y), values.Of(y, withStakes: true), values.Of(y, withStakes: false));
        if (all.Cases >= MinCases && (y ? all.Values < 0 : all.Values > 0))
            return $"{Mean(all)}, although acting on them should {(y ? "gain" : "lose")}.";
        if (IsUnlike(own))
            return Invariant($"{Mean(own)}, where their stakes say {own.MeanStake:#,0.##}.");

        return IsUnlike(common) && atUtility >= MinCases
            ? Invariant(
                $"{Mean(common)}, where the common costs say {common.MeanStake:#,0.##}. The {atUtility:N0} cases without a value count at those costs, so totals mix two units."
            )
            : null;
    }

    /// <summary>The books show 0 for a loan that was declined, whatever it would have brought.</summary>
    private static string? Filler(ValueSums values)
    {
        static bool HasMany(ValueSum sum) => sum.Zeros > MaxShareOfZeros * sum.Cases;

        var (ofZeros, ofOnes) = (values.Of(y: false), values.Of(y: true));
        var all = ofZeros + ofOnes;
        return all.Zeros >= MinCases && HasMany(ofZeros) && HasMany(ofOnes)
            ? Invariant(
                $"Of {all.Cases:N0} values, {all.Zeros:N0} are exactly 0, with either outcome, as if acting on those cases had been free. If they were {Slots.NotActedOn}, leave their values empty."
            )
            : null;
    }
}
