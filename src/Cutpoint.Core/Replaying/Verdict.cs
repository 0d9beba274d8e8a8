using Cutpoint.Core.Learning;
using static System.FormattableString;

namespace Cutpoint.Core.Replaying;

/// <summary>What a replay means, in plain words.</summary>
/// <param name="Recommended">The learner with the least regret among those that a deployment can use; null if none
/// ran.</param>
public sealed record Verdict(string? Recommended, bool BeatsModel, string Text)
{
    internal static Verdict Of(
        IReadOnlyList<LearnerResult> results,
        double modelRegret,
        int rows,
        FeedbackMode feedback
    )
    {
        var live = results.Where(result => result.Thresholds is not null);
        if (
            live.Where(result => LearnerKind.Named(result.Learner).Suits(feedback)).MinBy(result => result.Regret)
            is not { } best
        )
        {
            return new Verdict(null, false, "None of the learners that such a deployment can use was replayed.");
        }

        var figures = Invariant(
            $"a regret of {best.Regret:N1} over {rows:N0} decisions, against {modelRegret:N1} for following the model alone"
        );
        var margin = 1e-9 * Math.Max(1, Math.Abs(modelRegret));
        var beats = best.RegretHigh < modelRegret - margin;
        var text =
            beats ? $"Choose {best.Learner}. It had {figures}."
            : best.Regret < modelRegret - margin
                ? "Too close to call: no learner clearly beat the model on this file. "
                    + $"The best, {best.Learner}, had {figures}."
            : "Following the model did at least as well as learning: no learner beat the model on this file. "
                + $"The best, {best.Learner}, had {figures}.";
        if (results.FirstOrDefault(result => result.Learner == "assisted") is { } people)
            text += Invariant($" The people's own final decisions had {people.Regret:N1}.");
        return new Verdict(best.Learner, beats, text);
    }
}
