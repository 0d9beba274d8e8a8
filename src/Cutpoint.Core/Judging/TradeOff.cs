using Cutpoint.Core.Diagnostics;
using static System.FormattableString;

namespace Cutpoint.Core.Judging;

/// <summary>
/// What a rule trades against following the model, in cases, with a sensitivity analysis: at which ratio of the two
/// costs the same decisions would no longer be ahead.
/// </summary>
internal static class TradeOff
{
    private const int BisectionSteps = 10;

    /// <summary>Empty if the two made the same mistakes.</summary>
    /// <param name="scorer">Of the rule against the model.</param>
    public static string Sentence(
        Confusion ours,
        Confusion model,
        Utility utility,
        Scorer scorer,
        double designEffect
    ) =>
        scorer.IsPriced
            ? InMoney(scorer.Differences)
            : Sentence(ours, model, utility, factors => scorer.Estimate(designEffect, factors));

    /// <summary>The same in one sentence, without the sensitivity analysis.</summary>
    public static string Brief(Confusion ours, Confusion model, Utility utility, Scorer scorer)
    {
        if (scorer.IsPriced)
            return scorer.Differences == default ? "" : WonAndLost(scorer.Differences);

        var (missed, needless) = MistakesOf(ours, model, utility);
        var both = $"{missed.Change}, and {needless.Change}.";
        return missed.More == 0 && needless.More == 0 ? "" : char.ToUpperInvariant(both[0]) + both[1..];
    }

    /// <param name="gainAt">The rule's gain over the model, were all gains and losses multiplied by these.</param>
    public static string Sentence(Confusion ours, Confusion model, Utility utility, Func<Payoffs, Estimate> gainAt)
    {
        var (missed, needless) = MistakesOf(ours, model, utility);
        var (price, saving) = missed.More >= needless.More ? (missed, needless) : (needless, missed);
        var both = $"{price.Text}, and {saving.Text}";

        if (price.More == 0 && saving.More == 0)
            return "";
        if (price.More <= 0)
            return $"Nothing is traded: {both}. Other costs would not put these decisions behind.";
        if (saving.More >= 0)
            return $"Nothing is won: {both}. Other costs would not put these decisions ahead.";

        var present = price.Cost / saving.Cost;
        Estimate GainAt(double ratio) => gainAt(price == missed ? new(ratio / present, 1) : new(1, ratio / present));

        var tie = (saving.OfModel - saving.Ours) / (price.Ours - price.OfModel);
        double? clear = GainAt(present).Low > 0 ? LastClear(present, tie, GainAt) : null;
        return $"The price: {price.Text}. In return, {saving.Text}. {Sensitivity(present, clear, tie)}";
    }

    private static (Mistake Missed, Mistake Needless) MistakesOf(Confusion ours, Confusion model, Utility utility)
    {
        var (gain, loss) = Payoffs.Of(utility.Stakes);
        return (
            new($"with outcome {Slots.Outcome(true)}", Slots.NotActedOn, ours.FalseNegative, model.FalseNegative, gain),
            new($"with outcome {Slots.Outcome(false)}", Slots.ActedOn, ours.FalsePositive, model.FalsePositive, loss)
        );
    }

    private static string WonAndLost(Payoffs more)
    {
        static string By(double amount) => $"{Figures.Rounded(Math.Abs(amount))} {(amount < 0 ? "less" : "more")}";

        return $"It won {By(more.Gain)} than the model on cases with outcome {Slots.Outcome(true)}, "
            + $"and lost {By(more.Loss)} on those with outcome {Slots.Outcome(false)}.";
    }

    /// <summary>Counts of mistakes say little where each has its own price.</summary>
    private static string InMoney(Payoffs more)
    {
        if (more == default)
            return "";
        var trade = WonAndLost(more);
        return more.Gain * more.Loss > 0
            ? Invariant($"{trade} The two would tie if every loss were {more.Gain / more.Loss:0.0#} times as large.")
            : trade;
    }

    /// <summary>The ratios are of the first mistake's cost to the second's. They are said with the dearer one first.</summary>
    private static string Sensitivity(double present, double? clear, double tie)
    {
        var (dearer, cheaper, direction) = present >= 1 ? ("first", "second", "up") : ("second", "first", "down");
        string Times(double ratio) => Figures.Rounded(present >= 1 ? ratio : 1 / ratio);

        var costs =
            present == 1
                ? "The costs put the first mistake level with the second."
                : $"The costs put the {dearer} mistake at {Times(present)} times the {cheaper}.";
        return clear is { } limit
            ? $"{costs} The lead stays clear {direction} to {Times(limit)} times, and is gone at {Times(tie)}."
            : $"{costs} These decisions and the model's would tie at {Times(tie)} times.";
    }

    private static double LastClear(double clear, double unclear, Func<double, Estimate> gainAt)
    {
        for (var step = 0; step < BisectionSteps; step++)
        {
            var middle = Math.Sqrt(clear * unclear);
            if (gainAt(middle).Low > 0)
                clear = middle;
            else
                unclear = middle;
        }

        return clear;
    }

    private sealed record Mistake(string Outcome, string Decision, double Ours, double OfModel, double Cost)
    {
        /// <summary>Of the counts as they are shown, which a mean over runs is rounded to.</summary>
        public double More => Math.Round(Ours) - Math.Round(OfModel);

        public string Change => $"{HowMany} {Outcome} {(Math.Abs(More) == 1 ? "was" : "were")} {Decision}";

        public string Text =>
            Invariant($"{Change} ({Math.Round(Ours):N0} against the model's {Math.Round(OfModel):N0})");

        private string HowMany =>
            More == 0
                ? "as many cases"
                : Invariant(
                    $"{Math.Abs(More):N0} {(More > 0 ? "more" : "fewer")} {(Math.Abs(More) == 1 ? "case" : "cases")}"
                );
    }
}
