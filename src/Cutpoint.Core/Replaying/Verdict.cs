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
        // Of learners that did alike, the one that copes with the most.
        var best = results
            .Where(result => result.Thresholds is not null && LearnerKind.Named(result.Learner).Suits(feedback))
            .MinBy(result => (result.Regret, result.Months is null || result.Learner != LearnerKind.Adaptive.Name));
        if (best is null)
            return new Verdict(null, false, "None of the learners that such a deployment can use was replayed.");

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
        string Also(string name, string who) =>
            results.FirstOrDefault(result => result.Learner == name) is { } other
                ? Invariant($" {who} had {other.Regret:N1}.")
                : "";

        text += Also(DatedReplay.Waiting, "Waiting until each case is mature");
        text += Also(DatedReplay.NotWaiting, "Counting outcomes as they come");
        text += Also("assisted", "The people's own final decisions");
        return new Verdict(best.Learner, beats, text);
    }
}
