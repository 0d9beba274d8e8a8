using Cutpoint.Core;
using Cutpoint.Core.Timing;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Platform.Storage;

/// <summary>What an outcome or an import needs to know of a stored interaction.</summary>
/// <param name="Decision">False too if it was withheld, since it then led to no action.</param>
/// <param name="IsDated">False for a case from a file without dates, whose time is only that of its import.</param>
/// <param name="Staged">It belongs to an import that has not been committed.</param>
internal sealed record StoredCase(
    string Id,
    int Level,
    int B,
    bool? Decision,
    bool? Y,
    bool? Action,
    long? OutcomeVersion,
    bool IsDated,
    bool Staged,
    long DecidedAt,
    long? OutcomeAt
)
{
    public Stakes Stakes { get; init; }

    public long? Value { get; init; }

    /// <summary>A case from a file that says nothing else was.</summary>
    public bool WasActedOn => Action ?? Decision ?? true;

    /// <summary>Of a row that is committed.</summary>
    public static StoredCase Of(Interaction row) =>
        new(
            row.Id,
            row.Level,
            row.B,
            row.ShownDecision(),
            row.Y,
            row.Action,
            row.OutcomeVersion,
            IsDated: row.ImportId is null || row.DecidedAt is not null,
            Staged: false,
            DecidedAt: row.DecidedAt ?? row.CreatedAt,
            row.OutcomeAt
        )
        {
            Stakes = row.Stakes(),
            Value = row.Value,
        };

    /// <param name="action">Null keeps the one on record.</param>
    /// <param name="value">Null keeps the one on record too, unless that was of another outcome.</param>
    public StoredCase With(bool? y, bool? action, long? outcomeAt, long? value) =>
        this with
        {
            Y = y,
            Action = action ?? Action,
            OutcomeAt = outcomeAt,
            Value = value ?? (y == Y ? Value : null),
        };

    /// <summary>An outcome keeps its date unless the file corrects that. So does the same one, if it was reported since the file was checked.</summary>
    public StoredCase With(StagedOutcome staged)
    {
        if (staged.Outcome() is null)
            return LastSeen(staged.OutcomeAt!.Value);

        var wasOvertaken = staged.Y == Y && staged.PreviousY != Y;
        var keepsDate = wasOvertaken || (Y is not null && staged.Reported?.HasFlag(ReportedFields.Date) is false);
        return With(staged.Y, staged.Action, keepsDate ? OutcomeAt : staged.OutcomeAt, staged.Value);
    }

    /// <summary>An outcome, or a later contact, says more than this one, and stays.</summary>
    public StoredCase LastSeen(long at) => Y is not null || OutcomeAt > at ? this : this with { OutcomeAt = at };

    public DatedCase ToDated() => DatedCase.Stored(DecidedAt, Level, B, Decision, Action, Y, OutcomeAt);
}
