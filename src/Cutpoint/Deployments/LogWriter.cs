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
    /// Sets an interaction's outcome, or with a null <paramref name="y"/> withdraws it. Returns the interaction as it
    /// then stands.
    /// </summary>
    /// <param name="action">Null keeps the one on record.</param>
    public StoredCase SetOutcome(StoredCase stored, bool? y, bool? action, string by)
    {
        if (!stored.IsChangedBy(y, action))
            return stored;

        action ??= stored.Action;
        Outcomes++;
        entries.Add(
            new LogEntry
            {
                DeploymentId = start.DeploymentId,
                Version = Version + 1,
                Kind = (stored.Y, y) switch
                {
                    (_, null) => EntryKind.Withdrawal,
                    (null, _) => EntryKind.Outcome,
                    _ => EntryKind.Correction,
                },
                InteractionId = stored.Id,
                Level = stored.Level,
                B = stored.B,
                Y = y,
                PreviousY = stored.Y,
                Action = action,
                PreviousVersion = stored.OutcomeVersion,
                CreatedAt = now,
                CreatedBy = by,
            }
        );
        return stored with { Y = y, Action = action, OutcomeVersion = Version };
    }

    public Task CommitAsync() =>
        entries.Count == 0 ? transaction.CommitAsync() : transaction.AppendAndCommitAsync(entries);
}
