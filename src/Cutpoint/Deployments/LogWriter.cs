using Cutpoint.Core.Timing;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Deployments;

/// <summary>Numbers new entries from the head that its transaction has locked, so the log has no gaps.</summary>
internal sealed class LogWriter(Transaction transaction, LockedLog locked)
{
    private readonly long now = Timestamp.Now;
    private readonly List<LogEntry> entries = [];
    private readonly List<RepeatedReport> repeats = [];

    public Transaction Transaction => transaction;

    /// <summary>The head before any of <see cref="Entries"/>.</summary>
    public LogHead Start { get; private set; } = locked.Head;

    public IReadOnlyList<LogEntry> Entries => entries;

    /// <summary>The number of the newest entry, appended here or before.</summary>
    public long Version => Start.Version + entries.Count;

    /// <summary>How many of the entries are about an outcome.</summary>
    public long Outcomes { get; private set; }

    /// <summary>The entries are only a part of a file, and no policy may follow them yet.</summary>
    public bool IsHeld { get; set; }

    public void Append(EntryKind kind, string? detail, Caller caller)
    {
        entries.Add(
            new LogEntry
            {
                DeploymentId = Start.DeploymentId,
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
    /// <param name="ownDate">The date that the report would give an outcome if the case had none.</param>
    public StoredCase Change(StoredCase before, StoredCase after, ReportedFields? reported, long? ownDate, string by)
    {
        if (after == before)
            return before;

        var kind = KindOfOutcome(before, after);
        Outcomes += kind == EntryKind.Loss ? 0 : 1;
        var keptDate =
            kind == EntryKind.Correction && before.Y != after.Y && ownDate is not null && ownDate != after.OutcomeAt;
        var detail = keptDate ? new CorrectionDetail(Timestamp.ToUtc(ownDate!.Value)).ToJson() : null;
        AppendAbout(before, after, kind, reported, by, detail);
        return after with { OutcomeVersion = Version };
    }

    /// <summary>Records what the person did, and leaves the outcome as it is.</summary>
    public void Act(StoredCase stored, bool action, string? reason, Caller caller) =>
        AppendAbout(
            stored,
            stored with
            {
                Action = action,
            },
            EntryKind.Action,
            ReportedFields.Action,
            caller.Name,
            Reason.ToJson(reason)
        );

    /// <summary>Records what the undoing of a file leaves of a case that others have reported on too.</summary>
    public void Restore(StoredCase before, StoredCase after, string reason, Caller caller)
    {
        var keepsOutcome = before.Y == after.Y && before.OutcomeAt == after.OutcomeAt && before.Value == after.Value;
        var kind = keepsOutcome ? EntryKind.Action : KindOfOutcome(before, after);
        AppendAbout(before, after, kind, ReportedFields.None, caller.Name, Reason.ToJson(reason));
    }

    /// <summary>Notes a report that says what the case has already. It makes no entry.</summary>
    public void Repeat(
        StoredCase stored,
        ReportedFields reported,
        bool value,
        long? outcomeAt = null,
        long? amount = null
    ) =>
        repeats.Add(
            new RepeatedReport
            {
                DeploymentId = Start.DeploymentId,
                InteractionId = stored.Id,
                AfterVersion = stored.OutcomeVersion ?? 0,
                Reported = reported,
                Value = value,
                OutcomeAt = outcomeAt,
                Amount = amount,
            }
        );

    /// <summary>Writes the entries so far without committing them, so that a long job need not hold them all.</summary>
    public async Task FlushAsync()
    {
        if (entries.Count == 0)
            return;

        await SetCountedScoresAsync();
        await transaction.AppendAsync(entries);
        Start = Start with { Version = Version, Stamp = now };
        entries.Clear();
    }

    public async Task CommitAsync()
    {
        await SetCountedScoresAsync();
        await transaction.AppendAndCommitAsync(entries, repeats);
    }

    private static EntryKind KindOfOutcome(StoredCase before, StoredCase after) =>
        (before.Y, after.Y) switch
        {
            (_, null) => after.OutcomeAt is null ? EntryKind.Withdrawal : EntryKind.Loss,
            (null, _) => EntryKind.Outcome,
            _ => EntryKind.Correction,
        };

    private static Acting ActingOf(DatedCase before, DatedCase after) =>
        (before.Acted ? Acting.Before : Acting.None)
        | (after.Acted ? Acting.After : Acting.None)
        | (after.Declined ? Acting.Declined : Acting.None);

    /// <summary>So that the log alone says where each outcome counts, whichever model had scored its case.</summary>
    private async Task SetCountedScoresAsync()
    {
        var aboutCases = locked.HasLineage ? entries.FindAll(entry => entry.InteractionId is not null) : [];
        if (
            aboutCases is []
            || await Lineage.ReadAsync(transaction.Context, Start.DeploymentId) is not { Models: not [] } lineage
        )
        {
            return;
        }
        var rows = await transaction.FindWholeAsync(
            Start.DeploymentId,
            aboutCases.Select(entry => entry.InteractionId!)
        );
        foreach (var entry in aboutCases)
        {
            var counted = lineage.CountedB(rows[entry.InteractionId!].AllScores());
            entry.CountedB = counted == entry.B ? null : counted;
        }
    }

    private void AppendAbout(
        StoredCase before,
        StoredCase after,
        EntryKind kind,
        ReportedFields? reported,
        string by,
        string? detail
    ) =>
        entries.Add(
            new LogEntry
            {
                DeploymentId = Start.DeploymentId,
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
                Value = after.Value,
                PreviousValue = before.Value,
                PreviousVersion = before.OutcomeVersion,
                Reported = reported,
                Detail = detail,
                CreatedAt = now,
                CreatedBy = by,
            }
        );
}
