using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using static System.FormattableString;

namespace Cutpoint.Core.Warnings;

/// <summary>Warnings about money: the cases' stakes, their values, and the common costs.</summary>
internal static class StakesChecks
{
    public const string ValuesCode = "values_unlike_stakes";
    public const string UtilityCode = "stakes_unlike_utility";
    public const string TooGoodCode = "stakes_too_good";

    private const int MinCases = 30;
    private const double MaxRatioOfValues = 5;
    private const double MaxRatioOfStakes = 10;
    private const double MaxShareOfZeros = 0.05;

    /// <summary>Between the odds of two break-evens.</summary>
    private const double MaxRatioOfOdds = 3;

    /// <summary>Stakes may follow the risk, as where the sicker have more to gain, but hardly with a higher AUC.</summary>
    private const double Telling = 0.65;

    /// <summary>Values score the cases in place of their stakes, so a wrong sign or unit makes every gain wrong.</summary>
    public static Finding? ValuesUnlikeStakes(StakesSurvey survey) =>
        (ProblemOf(survey, y: false) ?? ProblemOf(survey, y: true) ?? Filler(survey)) is { } problem
            ? new Finding(
                ValuesCode,
                $"{problem} The gains rest on these values.",
                "A value is the net result of acting: below 0 for a loss, without the principal that came back, and in the unit of the stakes or the common costs."
            )
            : null;

    public static Finding? TooGood(Inspection found)
    {
        var (sample, ranked) = (found.Period, found.Stakes.RankedByStakes);
        if (
            Auc.Of(ranked, sample.DesignEffect, z: 3) is not { Low: > Telling } auc
            || Auc.Of(sample.Evidence.RankedByB, sample.DesignEffect) is not { } model
            || model.Mean >= auc.Low
        )
        {
            return null;
        }

        return new Finding(
            TooGoodCode,
            Invariant(
                $"The stakes foretell the outcome better than the model does: their AUC is {auc.Mean:0.00}, against the model's {model.Mean:0.00}. If they were set once it was known, every rule seems to earn more than it could."
            ),
            "Stakes are what was known at the decision, such as the scheduled interest. What a case really brought, such as the interest that was paid, belongs in its value."
        );
    }

    /// <summary>The utility decides a case without stakes, and is what exploring is weighed against.</summary>
    public static Finding? UnlikeUtility(Inspection found)
    {
        var (stakes, settings) = (found.Period.Stakes, found.Period.Settings);
        var problem = stakes is { WithStakes: > 0 }
            ? Swapped(stakes, settings.Utility) ?? OtherUnit(stakes, settings)
            : OtherBreakEven(found.Stakes, settings.Utility);
        return problem is null
            ? null
            : new Finding(
                UtilityCode,
                problem,
                $"Set {Slots.Of("utility", "\"utility\"")} to what a typical case can win and lose, and name that unit in the words."
            );
    }

    private static string? ProblemOf(StakesSurvey survey, bool y)
    {
        static bool IsUnlike(ValueSum sum) =>
            sum.Cases >= MinCases && !IsWithin(sum.Values / sum.Stakes, MaxRatioOfValues);

        string Mean(ValueSum sum) =>
            Invariant($"Cases with the outcome {Slots.Outcome(y)} have a mean value of {sum.MeanValue:#,0.##}");

        var (own, common) = (survey.ValuesOf(y, withStakes: true), survey.ValuesOf(y, withStakes: false));
        var all = survey.ValuesOf(y);
        if (all.Cases >= MinCases && (y ? all.Values < 0 : all.Values > 0))
            return $"{Mean(all)}, although acting on them should {(y ? "gain" : "lose")}.";
        if (IsUnlike(own))
            return Invariant($"{Mean(own)}, where their stakes say {own.MeanStake:#,0.##}.");

        return IsUnlike(common) && survey.AtUtility >= MinCases
            ? Invariant(
                $"{Mean(common)}, where the common costs say {common.MeanStake:#,0.##}. The {survey.AtUtility:N0} cases without a value count at those costs, so totals mix two units."
            )
            : null;
    }

    /// <summary>The books show 0 for a loan that was declined, whatever it would have brought.</summary>
    private static string? Filler(StakesSurvey survey)
    {
        static bool HasMany(ValueSum sum) => sum.Zeros > MaxShareOfZeros * sum.Cases;

        var (ofZeros, ofOnes) = (survey.ValuesOf(y: false), survey.ValuesOf(y: true));
        var all = ofZeros + ofOnes;
        return all.Zeros >= MinCases && HasMany(ofZeros) && HasMany(ofOnes)
            ? Invariant(
                $"Of {all.Cases:N0} values, {all.Zeros:N0} are exactly 0, with either outcome, as if acting on those cases had been free. If they were {Slots.NotActedOn}, leave their values empty."
            )
            : null;
    }

    private static string? Swapped(StakesSummary stakes, Utility utility)
    {
        var (typical, common) = (OddsOf(stakes.Typical), OddsOf(utility.Stakes));
        var areOpposite = typical > 1 != common > 1 && !IsWithin(typical, 2) && !IsWithin(common, 2);
        return areOpposite ? $"{Compared(stakes, utility)}. Check that the gain and the loss are not swapped." : null;
    }

    private static string? OtherUnit(StakesSummary stakes, LearnerSettings settings)
    {
        var (typical, usual) = (stakes.Typical, settings.Utility.Stakes);
        var ratio = (double)(typical.Gain + typical.Loss) / (usual.Gain + usual.Loss);
        var without = stakes.Cases - stakes.WithStakes;
        string?[] effects =
        [
            without == 0
                ? null
                : Invariant($"The {without:N0} cases without stakes count at those costs, so totals mix the two."),
            settings.Feedback == FeedbackMode.Full
                ? null
                : "Exploring weighs what a case could lose against those costs.",
        ];
        return IsWithin(ratio, MaxRatioOfStakes) || effects is [null, null]
            ? null
            : $"{Compared(stakes, settings.Utility)}, which looks like another unit. {string.Join(' ', effects.OfType<string>())}";
    }

    /// <summary>Values teach nothing, so the rule goes by the common costs whatever the books say.</summary>
    private static string? OtherBreakEven(StakesSurvey survey, Utility utility)
    {
        var (ones, zeros) = (survey.ValuesOf(y: true, withStakes: false), survey.ValuesOf(y: false, withStakes: false));
        var (gain, loss) = (ones.MeanValue, -zeros.MeanValue);
        if (Math.Min(ones.Cases, zeros.Cases) < MinCases || Math.Min(gain, loss) <= 0)
            return null;

        return IsWithin(loss / gain / OddsOf(utility.Stakes), MaxRatioOfOdds)
            ? null
            : Invariant($"By their values, the cases win {gain:#,0.##} or lose {loss:#,0.##} on average, ")
                + $"so acting pays above a chance of {Figures.Percent(loss / (gain + loss))}. "
                + $"But the rule is learned for the common costs, at which it pays above {Figures.Percent(Millionths.ToDouble(utility.BreakEven))}.";
    }

    private static string Compared(StakesSummary stakes, Utility utility) =>
        Invariant($"A typical case can win {stakes.TypicalGain:#,0.######} and lose {stakes.TypicalLoss:#,0.######}, ")
        + Invariant($"but the common costs are {utility.Gain:#,0.######} and {utility.Loss:#,0.######}");

    private static double OddsOf(Stakes stakes) => (double)stakes.Loss / stakes.Gain;

    private static bool IsWithin(double ratio, double factor) => ratio >= 1 / factor && ratio <= factor;
}
