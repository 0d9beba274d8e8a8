using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using static System.FormattableString;

namespace Cutpoint.Core.Replaying;

/// <param name="difference">The utility per case of one strategy above another.</param>
/// <param name="tradeOff">What a learner trades against the model, in one sentence and in a few.</param>
/// <param name="bestLevel">In hindsight, the level from which to act without the model; null for none.</param>
/// <param name="earned">What a strategy brought in all, where cases have stakes.</param>
internal sealed class VerdictWriter(
    IReadOnlyList<LearnerResult> results,
    double modelRegret,
    int rows,
    Func<string, string, Estimate> difference,
    Func<LearnerResult, (string Brief, string Full)> tradeOff,
    string? bestLevel,
    StakesSummary? stakes,
    Func<string, double?> earned
)
{
    /// <summary>The baseline that acts from the best level in hindsight. It is compared, but not replayed.</summary>
    public const string HindsightLevel = "level in hindsight";

    public const string CheckFirst = "Check the file first: it has a warning that puts every figure in doubt.";

    private static readonly (string Name, string Who)[] Alternatives =
    [
        (SimpleRules.Average, "the plain average of the two confidences"),
        (SimpleRules.Person, "the person alone"),
        (SimpleRules.OneThreshold, "one threshold for everyone"),
        (SimpleRules.Level, $"a cut on {Slots.Of("h", "the person's level")} alone"),
        (SimpleRules.All, Slots.ActingOnAll),
        (SimpleRules.None, Slots.ActingOnNone),
    ];

    /// <param name="doubts">About the file. They come before anything that the verdict says of a learner.</param>
    public Verdict Write(FeedbackMode feedback, Suitability suitability, IReadOnlyList<Finding> doubts)
    {
        // Of learners that did alike, the one that copes with the most.
        var best = results
            .Where(result => result.Thresholds is not null && LearnerKind.Named(result.Learner).Suits(feedback))
            .MinBy(result => (result.Regret, result.Months is null || result.Learner != LearnerKind.Adaptive.Name));
        if (suitability == Suitability.Reversed)
        {
            return Against(
                new("Do not use the score as it is: it is reversed, and may be the chance of the other outcome."),
                $"The score is reversed: outcomes {Slots.OfOutcome(true)} get rarer as the model's confidence rises. No learner is recommended. "
                    + "If the score is the chance of the other outcome, run the backtest again with its complement (1 minus the score)."
            );
        }

        if (suitability == Suitability.NotRising)
        {
            return Against(
                new("Do not use thresholds here: the outcome does not rise with the model's confidence."),
                $"Thresholds do not suit this model: the rate of outcomes {Slots.OfOutcome(true)} does not rise with its confidence. No learner is recommended."
                    + (
                        best is null
                            ? ""
                            : $" The best, {best.Learner}, had a regret of {Figures.Rounded(best.Regret)}."
                    )
                    + RegretOf("contextual", "Learning each pair of confidences alone")
            );
        }

        var doubt = doubts is [var first, ..] ? $"Check the file first. {first.MessageTemplate} " : "";
        if (best is null)
        {
            return Against(
                new("Replay pooled or adaptive too: no learner that suits this kind of feedback has run."),
                $"{doubt}No learner that suits this kind of feedback was replayed. Add pooled or adaptive to the learners."
            );
        }

        var gain = best.AgainstModel;
        var asGood = gain.Low > 0 ? ConstantRuleAsGoodAs(best) : null;
        var isInformative = doubts.All(each => each.Code != Plausibility.Uninformative);
        var opening = gain switch
        {
            _ when asGood is not null =>
                $"No learner is recommended, because {asGood} did as well as the best, and needs neither confidence. "
                    + $"Check the costs, the scale of the score and the coding of the outcomes. The best, {best.Learner},",
            _ when !isInformative => $"No learner is recommended. The best, {best.Learner},",
            { Low: > 0 } when doubts is not [] => $"If the file is right, the best learner, {best.Learner},",
            { Low: > 0 } => $"Choose {best.Learner}. It",
            { Mean: > 0 } =>
                $"Too close to call: no learner clearly beat the model on this file. The best, {best.Learner},",
            _ =>
                $"Following the model did at least as well as learning: no learner beat the model on this file. The best, {best.Learner},",
        };
        var casesNeeded = isInformative ? gain.CasesNeeded(rows) : null;
        var outlook = gain.Low <= 0 && isInformative ? Outlook(casesNeeded) : "";
        var trade = tradeOff(best);
        var caveats = Joined(
            asGood is null ? AlternativeTo(best) : "",
            asGood is null ? HindsightAlternativeTo(best) : "",
            OnlyAccepted(best),
            StakesSummary.Sentence(stakes)
        );
        var summary = Joined(
            $"{doubt}{opening} gained {gain.PerThousand()} over following the model alone.",
            outlook,
            Totals(best),
            trade.Full,
            caveats
        );
        var brief = new VerdictBrief(
            doubts is [] ? AdviceOn(gain, asGood) : CheckFirst,
            Joined(Gained(gain), Totals(best)),
            trade.Brief,
            Joined(CertaintyOf(gain), outlook),
            caveats
        );
        var text =
            summary
            + Invariant(
                $" Its regret was {Figures.Rounded(best.Regret)} over {rows:N0} decisions, against {Figures.Rounded(modelRegret)} for the model."
            )
            + RegretOf(DatedReplay.Waiting, "Waiting until each case is mature")
            + RegretOf(DatedReplay.NotWaiting, "Counting outcomes as they come")
            + RegretOf("assisted", "The people's own final decisions");
        var isRecommended = gain.High >= 0 && asGood is null && isInformative;
        return new Verdict(isRecommended ? best.Learner : null, BeatsModel: isRecommended && gain.Low > 0, text)
        {
            Summary = summary,
            CasesNeeded = casesNeeded,
            Brief = brief,
        };
    }

    /// <summary>For a gain that is not clear.</summary>
    public static string Outlook(long? casesNeeded) =>
        casesNeeded is null
            ? "No gain is in sight so far."
            : Invariant($"If a gain of that size is real, about {casesNeeded:N0} cases in all would make it clear.");

    private static Verdict Against(VerdictBrief brief, string text) =>
        new(Recommended: null, BeatsModel: false, text) { Brief = brief };

    public static string Joined(params string[] sentences) =>
        string.Join(' ', sentences.Where(sentence => sentence != ""));

    private static string AdviceOn(Estimate gain, string? asGood) =>
        gain switch
        {
            _ when asGood is not null =>
                $"Do not rely on a learned rule yet: {asGood} did as well, and needs neither confidence.",
            { Low: > 0 } => "Use the learned rule: it did clearly better than following the model alone.",
            { Mean: > 0 } =>
                "Keep following the model for now: whether a learned rule does better is too close to call.",
            _ => "Keep following the model: it did at least as well as a learned rule.",
        };

    private static string CertaintyOf(Estimate gain)
    {
        var judgement = gain switch
        {
            { Low: > 0 } => "The gain is clear",
            { High: < 0 } => "The loss is clear",
            _ => "Chance could explain it",
        };
        return $"{judgement}: the 95% interval runs from {Figures.Rounded(1000 * gain.Low)} to {Figures.Rounded(1000 * gain.High)}.";
    }

    private string Gained(Estimate gain) =>
        $"{Figures.Rounded(1000 * gain.Mean)} {Slots.Of("unit", stakes is null ? "in utility" : "in the unit of the stakes")} per 1,000 cases, over following the model alone.";

    private string Totals(LearnerResult best) =>
        best.Earned is { } total
            ? $"In all it earned {Figures.Rounded(total)}, against {Figures.Rounded(earned(SimpleRules.Model) ?? 0)} for the model "
                + $"and {Figures.Rounded(earned(SimpleRules.All) ?? 0)} for {Slots.ActingOnAll}."
            : "";

    private string OnlyAccepted(LearnerResult best) =>
        stakes is not null && difference(best.Learner, SimpleRules.All).Low <= 0
            ? $"If the file has only cases that were accepted at the time, such as funded loans, {Slots.ActingOnAll} is hard to beat, "
                + "and would not do as well on those that were refused."
            : "";

    /// <summary>Acting on all or on none, if the learner did not clearly beat it. Neither need have been replayed.</summary>
    private string? ConstantRuleAsGoodAs(LearnerResult best) =>
        Alternatives
            .Where(alternative => alternative.Name is SimpleRules.All or SimpleRules.None)
            .FirstOrDefault(alternative => difference(best.Learner, alternative.Name).Low <= 0)
            .Who;

    /// <summary>
    /// The best simple alternative, unless the learner clearly beat it or it is no better than the model.
    /// </summary>
    private string AlternativeTo(LearnerResult best)
    {
        var alternative = Alternatives
            .Join(
                results,
                alternative => alternative.Name,
                result => result.Learner,
                (alternative, result) => (alternative.Who, Result: result)
            )
            .Where(each => each.Result.AgainstModel.Mean > 0)
            .OrderBy(each => each.Result.Regret)
            .FirstOrDefault();
        if (
            alternative.Result is null
            || difference(best.Learner, alternative.Result.Learner) is not { Low: <= 0 } ahead
        )
        {
            return "";
        }

        var how = ahead.High < 0 ? "clearly better" : "as well, within chance";
        return $"But {alternative.Who} did {how}, with a gain of {Figures.Rounded(1000 * alternative.Result.AgainstModel.Mean)}, and is simpler.";
    }

    /// <summary>
    /// Where outcomes are slow, the baseline learns its cut late. A team would set one by hand, so the best one counts too.
    /// </summary>
    private string HindsightAlternativeTo(LearnerResult best)
    {
        var learned = results.FirstOrDefault(result => result.Learner == SimpleRules.Level);
        if (learned is null || bestLevel is null || best.AgainstModel.Low <= 0)
            return "";

        var gain = difference(HindsightLevel, SimpleRules.Model).Mean;
        return
            gain > 0
            && difference(best.Learner, HindsightLevel).Low <= 0
            && difference(best.Learner, SimpleRules.Level).Low > 0
            ? $"Ignoring the model and {Slots.Of("deciding", "acting")} from the level {UserText.Quote(bestLevel)} up gained {Figures.Rounded(1000 * gain)}, which the learner did not clearly beat. That cut was chosen in hindsight."
            : "";
    }

    private string RegretOf(string name, string who) =>
        results.FirstOrDefault(result => result.Learner == name) is { } other
            ? $" {who} had {Figures.Rounded(other.Regret)}."
            : "";
}
