using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Watching;
using static System.FormattableString;

namespace Cutpoint.Core.Warnings;

/// <summary>Warnings about the cases' stakes and the common costs.</summary>
internal static class StakesChecks
{
    public const string UtilityCode = "stakes_unlike_utility";
    public const string TooGoodCode = "stakes_too_good";

    private const int MinCases = 30;

    private const double MaxRatioOfStakes = 10;

    /// <summary>Between the median of the newest stakes and that of all.</summary>
    private const double MaxShift = 3;
    private const int MinNewest = 50;

    /// <summary>Between the odds of two break-evens.</summary>
    private const double MaxRatioOfOdds = 3;

    /// <summary>Above these odds, a loss is plainly larger than its gain.</summary>
    private const double Lopsided = 2;

    /// <summary>Stakes may follow the risk, as where the sicker have more to gain, but hardly with a higher AUC.</summary>
    private const double Telling = 0.65;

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

    /// <summary>A long history of sound stakes would hide that a front end sends others.</summary>
    public static Finding? Shifted(Inspection found)
    {
        var (sample, newest) = (found.Present, found.Survey.NewestStakes);
        if (newest.Count < MinNewest * sample.DesignEffectOfSubjects)
            return null;

        var meter = new StakesMeter();
        foreach (var stakes in newest)
            meter.Add(stakes, hasValue: false);
        var (now, usual) = (meter.Result!, sample.Stakes!);
        var ofGains = (double)now.Typical.Gain / usual.Typical.Gain;
        var ofLosses = (double)now.Typical.Loss / usual.Typical.Loss;
        if (IsWithin(ofGains, MaxShift) && IsWithin(ofLosses, MaxShift))
            return null;

        return new Finding(
            Inputs.Code,
            Invariant(
                $"The stakes have moved. Of the last {newest.Count:N0} cases, a typical one can win {now.TypicalGain:#,0.######} and lose {now.TypicalLoss:#,0.######}, "
            ) + Invariant($"against {usual.TypicalGain:#,0.######} and {usual.TypicalLoss:#,0.######} for all."),
            "Check that the front end sends the gain and the loss the right way round, and as amounts in the unit of the earlier ones."
        );
    }

    private static string? Swapped(StakesSummary stakes, Utility utility)
    {
        var (typical, common) = (OddsOf(stakes.Typical), OddsOf(utility.Stakes));
        var areOpposite = Math.Max(typical, common) > Lopsided && Math.Min(typical, common) < 1 / Lopsided;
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
        ValueSum ValuesOf(bool y) => survey.Decided.Of(y) + survey.Imported.Of(y);

        var (ones, zeros) = (ValuesOf(y: true), ValuesOf(y: false));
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
