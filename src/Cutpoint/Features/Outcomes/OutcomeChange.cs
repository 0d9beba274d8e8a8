using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Dates;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Outcomes;

/// <param name="Y">Null with a time says that the case was lost to follow-up, and without one withdraws.</param>
/// <param name="At">When the outcome became known, or the case was last seen; null for now, or for the date of the outcome that it corrects.</param>
internal sealed record OutcomeChange(string Id, bool? Y, bool? Action, bool Correct, Caller Caller, When? At = null)
{
    /// <summary>The <see cref="Core.Amount"/> that deciding 1 really brought, if the report says.</summary>
    public long? Value { get; init; }

    /// <summary>The version of the case that its sender saw, if that matters.</summary>
    public ConcurrencyToken? Shown { get; init; }

    /// <summary>It comes from a file whose outcomes for cases that were not acted on have been found to be real.</summary>
    public bool MayBeUnacted { get; init; }

    public bool IsLoss => Y is null && At is not null;

    public ReportedFields Reported =>
        (IsLoss ? ReportedFields.Loss : ReportedFields.Outcome)
        | (CorrectsDate ? ReportedFields.Date : ReportedFields.None)
        | (Action is null ? ReportedFields.None : ReportedFields.Action)
        | (Value is null ? ReportedFields.None : ReportedFields.Value);

    /// <summary>What its time is the time of, for messages.</summary>
    public string Noun => IsLoss ? "last contact" : "outcome";

    public string AcceptedTime =>
        $"the time at which the {(IsLoss ? "case was last seen" : "outcome became known")}, and takes a time without a zone to be in UTC";

    private bool CorrectsDate => Correct && At is not null;

    public static OutcomeChange Withdrawal(string id, Caller caller) =>
        new(id, Y: null, Action: null, Correct: false, caller);

    /// <param name="correct">It may be earlier than the last contact on record.</param>
    public static OutcomeChange Loss(string id, When at, bool correct, Caller caller) =>
        new(id, Y: null, Action: null, correct, caller, at);

    /// <summary>An outcome keeps its date unless a correction gives another.</summary>
    public StoredCase AppliedTo(StoredCase stored, long now)
    {
        if (IsLoss)
        {
            return (Correct && stored.Y is null ? stored with { OutcomeAt = null } : stored).LastSeen(
                DateFor(stored, now)
            );
        }

        if (Y is null)
            return stored.With(y: null, Action, outcomeAt: null, value: null);
        return stored.With(
            Y,
            Action,
            stored.Y is not null && !CorrectsDate ? stored.OutcomeAt : DateFor(stored, now),
            Value
        );
    }

    /// <summary>The date of the outcome, if it is new.</summary>
    public long DateFor(StoredCase stored, long now)
    {
        var known = At?.First ?? now;
        return stored.IsDated ? Math.Max(known, stored.DecidedAt) : known;
    }
}
