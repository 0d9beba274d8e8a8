namespace Cutpoint.Features.CdsHooks;

/// <summary>Why a call gets no card.</summary>
/// <param name="reason">A code that is counted.</param>
/// <param name="example">What was wrong with this call. It may hold nothing of the patient or of the score.</param>
/// <param name="refusal">The error to answer with; null for an empty list of cards.</param>
internal sealed class NoCardException(string reason, string example, Exception? refusal = null)
    : Exception(example, refusal)
{
    /// <summary>A score without a unit was between 1 and 100, where 1 is the most.</summary>
    public const string ScoreOverOne = "score_over_1";

    public string Reason => reason;
}
