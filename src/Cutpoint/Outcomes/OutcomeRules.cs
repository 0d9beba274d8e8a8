using Cutpoint.Access;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;
using Cutpoint.Http;
using Cutpoint.Interactions;
using Cutpoint.Storage;

namespace Cutpoint.Outcomes;

/// <param name="Y">Null withdraws the outcome.</param>
internal sealed record OutcomeChange(string Id, bool? Y, bool? Action, bool Correct, Caller Caller);

/// <param name="Version">The log entry that made the outcome what it is.</param>
internal readonly record struct OutcomeResult(long Version, bool Duplicate, RefusedException? Refusal = null);

/// <summary>What a reported outcome does to the log: the same for one feedback, a batch of them, and a file.</summary>
internal static class OutcomeRules
{
    public static string[] IdsOf(IReadOnlyList<OutcomeChange> changes) => [.. changes.Select(change => change.Id)];

    /// <summary>One chunk of a file: reads its interactions, applies the changes and sends them on.</summary>
    public static async Task<OutcomeResult[]> ApplyChunkAsync(Deployment deployment, LogWriter log, IReadOnlyList<OutcomeChange> changes)
    {
        var results = Apply(deployment, log, changes, await log.Transaction.FindAsync(deployment.Id, IdsOf(changes)));
        await log.FlushAsync();
        return results;
    }

    /// <summary>One result per change. A refused change appends nothing and does not disturb the others.</summary>
    public static OutcomeResult[] Apply(Deployment deployment, LogWriter log, IReadOnlyList<OutcomeChange> changes, Dictionary<string, StoredCase> cases)
    {
        return [.. changes.Select(ApplyOne)];

        OutcomeResult ApplyOne(OutcomeChange change)
        {
            if (!cases.TryGetValue(change.Id, out var stored) || stored.Staged)
                return new OutcomeResult(0, false, InteractionId.Unknown(change.Id));
            if (Objection(change, stored, deployment.Current.Settings.Learning.Feedback) is { } refusal)
                return new OutcomeResult(0, false, refusal);

            // The same y with a new action counts once, but the action must not be lost.
            var (duplicate, action) = (stored.Y == change.Y, change.Action ?? stored.Action);
            if (!duplicate || action != stored.Action)
                cases[change.Id] = stored = log.AppendOutcome(stored, change.Y, action, change.Caller);
            return new OutcomeResult(stored.OutcomeVersion ?? log.Version, duplicate);
        }
    }

    private static RefusedException? Objection(OutcomeChange change, StoredCase stored, FeedbackMode feedback) => change.Y switch
    {
        { } y when stored.Y == !y && !change.Correct =>
            new(409, "outcome_conflict", $"{UserText.Quote(stored.Id)} already has the outcome {(y ? 0 : 1)}. To replace it, set correct to true.", "y", "the same y, or correct: true"),

        // A loan that was never granted has no outcome; a 0 sent for it would be an imputed one.
        not null when feedback == FeedbackMode.Selective && stored is { Y: null, Decision: false } && (change.Action ?? stored.Action) is not true =>
            new(409, "outcome_not_observable", $"{UserText.Quote(stored.Id)} was decided 0, and under selective feedback only a case that was acted on has an outcome.", "action", "action: 1 if the person acted all the same"),
        _ => null,
    };
}
