using Cutpoint.Platform.Access;
using Cutpoint.Platform.Dates;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Outcomes;

/// <param name="Y">Null withdraws the outcome.</param>
/// <param name="At">When the outcome became known; null for now.</param>
internal sealed record OutcomeChange(string Id, bool? Y, bool? Action, bool Correct, Caller Caller, When? At = null)
{
    public static OutcomeChange Withdrawal(string id, Caller caller) =>
        new(id, Y: null, Action: null, Correct: false, caller);

    /// <summary>The same outcome again keeps its first date, unless it corrects that date.</summary>
    public StoredCase AppliedTo(StoredCase stored, long now)
    {
        if (Y is null)
            return stored.With(y: null, Action, outcomeAt: null);
        if (Y == stored.Y && !(Correct && At is not null))
            return stored.With(Y, Action, stored.OutcomeAt);

        var known = At?.First ?? now;
        return stored.With(Y, Action, stored.IsDated ? Math.Max(known, stored.DecidedAt) : known);
    }
}
