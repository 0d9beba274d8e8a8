using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;
using Cutpoint.Features.Interactions;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Outcomes;

/// <param name="Version">The log entry that made the outcome what it is.</param>
internal readonly record struct OutcomeResult(long Version, bool Duplicate, RefusedException? Refusal = null);

/// <summary>What a reported outcome does to the log: the same for one feedback, a batch of them, and a file.</summary>
internal static class OutcomeRules
{
    public static string[] IdsOf(IReadOnlyList<OutcomeChange> changes) => [.. changes.Select(change => change.Id)];

    /// <summary>One result per change. A refused change appends nothing and does not disturb the others.</summary>
    public static OutcomeResult[] Apply(
        Deployment deployment,
        LogWriter log,
        IReadOnlyList<OutcomeChange> changes,
        Dictionary<string, StoredCase> cases,
        long now
    )
    {
        return [.. changes.Select(ApplyOne)];

        OutcomeResult ApplyOne(OutcomeChange change)
        {
            var before = cases.GetValueOrDefault(change.Id);
            if (Validate(deployment, before, change) is { } refusal)
                return new OutcomeResult(Version: 0, Duplicate: false, refusal);

            NoteRepeats(log, before!, change, now);
            var after = log.Change(
                before!,
                change.AppliedTo(before!, now),
                change.Reported,
                change.DateFor(before!, now),
                change.Caller.Name
            );
            cases[change.Id] = after;
            var isDuplicate = change.Y is null ? after == before : before!.Y == change.Y && before.Value == after.Value;
            return new OutcomeResult(after.OutcomeVersion ?? log.Version, isDuplicate);
        }
    }

    /// <summary>Why this case cannot be given this outcome, if it cannot.</summary>
    public static RefusedException? Validate(Deployment deployment, StoredCase? stored, OutcomeChange change)
    {
        var (id, y, action, correct, _, at) = change;
        if (stored is null || stored.Staged)
            return InteractionId.Unknown(id);
        if (change.Shown?.RefusalAt(ConcurrencyToken.OfCase(deployment.Id, stored.OutcomeVersion)) is { } stale)
            return stale;
        if (y is null && !change.IsLoss)
            return null;

        if (change.IsLoss && correct && stored.Y is not null)
        {
            return new(
                ErrorCode.OutcomeConflict,
                $"{UserText.Quote(id)} has an outcome, so it was not lost. If that outcome is wrong, withdraw it first.",
                "id",
                "a case without an outcome"
            );
        }

        if (y is { } outcome && stored.Y == !outcome && !correct)
        {
            return new(
                ErrorCode.OutcomeConflict,
                $"{UserText.Quote(id)} already has the outcome {(outcome ? 0 : 1)}. "
                    + "To replace it, set correct to true.",
                "y",
                "the same y, or correct: true"
            );
        }

        if (change.Value is not null && stored.Value is { } value && value != change.Value && !correct)
        {
            return new(
                ErrorCode.OutcomeConflict,
                $"{UserText.Quote(id)} already has the value {Amount.ToDecimal(value)}. To replace it, set correct to true.",
                "value",
                "the same value, or correct: true"
            );
        }

        if (stored.IsDated && at?.IsBefore(stored.DecidedAt) is true)
        {
            return new(
                ErrorCode.InvalidValue,
                $"The {change.Noun} of {UserText.Quote(id)} is dated before its decision, at {Timestamp.ToUtc(stored.DecidedAt):yyyy-MM-ddTHH:mm:ssZ}.",
                "at",
                change.AcceptedTime
            );
        }

        // A loan that was never granted has no outcome; a 0 sent for it would be an imputed one.
        var isSelective = deployment.Current.Settings.Learning.Feedback == FeedbackMode.Selective;
        var wasActedOn = action ?? stored.WasActedOn;
        var isKnownOtherwise = change.MayBeUnacted && stored.Decision is not false;
        if (isSelective && stored.Y is null && !wasActedOn && !isKnownOtherwise)
        {
            return new(
                ErrorCode.OutcomeNotObservable,
                $"{UserText.Quote(id)} was not acted on, and under selective feedback only a case that was acted "
                    + "on has an outcome. If the person acted all the same, say so with the outcome.",
                "action",
                "action: 1 if the person acted all the same"
            );
        }

        return null;
    }

    private static void NoteRepeats(LogWriter log, StoredCase stored, OutcomeChange change, long now)
    {
        if (change.IsLoss && change.AppliedTo(stored, now) == stored)
            log.Repeat(stored, change.Reported, value: false, stored.OutcomeAt);

        if (change.Y is not { } outcome || outcome != stored.Y)
            return;

        log.Repeat(
            stored,
            change.Reported & ~ReportedFields.Action,
            outcome,
            change.DateFor(stored, now),
            change.Value
        );
        if (change.Action is { } action && action == stored.Action)
            log.Repeat(stored, ReportedFields.Action, action);
    }
}
