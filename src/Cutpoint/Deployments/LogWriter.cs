using Cutpoint.Core.Timing;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Deployments;

/// <summary>Numbers new entries from the head that its transaction has locked, so the log has no gaps.</summary>
internal sealed class LogWriter(Transaction transaction, LogHead start)
{
    private readonly long now = Timestamp.Now;
    private readonly List<LogEntry> entries = [];

    public Transaction Transaction => transaction;

    /// <summary>The head before any of <see cref="Entries"/>.</summary>
    public LogHead Start => start;

    public IReadOnlyList<LogEntry> Entries => entries;

    /// <summary>The number of the newest entry, appended here or before.</summary>
    public long Version => start.Version + entries.Count;

    /// <summary>How many of the entries are about an outcome.</summary>
    public long Outcomes { get; private set; }

    /// <summary>The entries are only a part of a file, and no policy may follow them yet.</summary>
    public bool IsHeld { get; set; }

    public void Append(EntryKind kind, string? detail, Caller caller)
    {
        entries.Add(
            new LogEntry
            {
                DeploymentId = start.DeploymentId,
                Version = Version + 1,
                Kind = kind,
                Detail = detail,
                CreatedAt = now,
                CreatedBy = caller.Name,
            }
        );
    }

    /// <summary>
    /// Records a change of an interaction's outcome or action, if there is one. Returns the interaction as it then
    /// stands.
    /// </summary>
    public StoredCase Change(StoredCase before, StoredCase after, string by)
    {
        if (after == before)
            return before;

        Outcomes++;
        var kind = (before.Y, after.Y) switch
        {
            (_, null) => EntryKind.Withdrawal,
            (null, _) => EntryKind.Outcome,
            _ => EntryKind.Correction,
        };
        AppendAbout(before, after, kind, by, detail: null);
        return after with { OutcomeVersion = Version };
    }

    /// <summary>Records what the person did, and leaves the outcome as it is.</summary>
    public void Act(StoredCase stored, bool action, string? reason, Caller caller) =>
        AppendAbout(stored, stored with { Action = action }, EntryKind.Action, caller.Name, Reason.ToJson(reason));

    public Task CommitAsync() =>
        entries.Count == 0 ? transaction.CommitAsync() : transaction.AppendAndCommitAsync(entries);

    private static Acting ActingOf(DatedCase before, DatedCase after) =>
        (before.Acted ? Acting.Before : Acting.None)
        | (after.Acted ? Acting.After : Acting.None)
        | (after.Declined ? Acting.Declined : Acting.None);

    private void AppendAbout(StoredCase before, StoredCase after, EntryKind kind, string by, string? detail) =>
        entries.Add(
            new LogEntry
            {
                DeploymentId = start.DeploymentId,
                Version = Version + 1,
                Kind = kind,
                InteractionId = before.Id,
                Level = before.Level,
                B = before.B,
                Y = after.Y,
                PreviousY = before.Y,
                Action = after.Action,
                DecidedAt = before.DecidedAt,
                OutcomeAt = after.OutcomeAt,
                Acting = ActingOf(before.ToDated(), after.ToDated()),
                PreviousAction = before.Action,
                PreviousOutcomeAt = before.OutcomeAt,
                PreviousVersion = before.OutcomeVersion,
                Detail = detail,
                CreatedAt = now,
                CreatedBy = by,
            }
        );
}
