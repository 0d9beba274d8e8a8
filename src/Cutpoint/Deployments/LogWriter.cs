using Cutpoint.Access;
using Cutpoint.Storage;
using Cutpoint.Storage.Tables;

namespace Cutpoint.Deployments;

/// <summary>Numbers new entries from the counter that its transaction has locked, so the log has no gaps.</summary>
internal sealed class LogWriter(Transaction transaction, long deploymentId, long version)
{
    private readonly long now = Timestamp.Now;
    private List<LogEntry> unflushed = [];

    public Transaction Transaction => transaction;

    /// <summary>The number of the newest entry, appended here or before.</summary>
    public long Version { get; private set; } = version;

    /// <summary>How many of the entries are about an outcome.</summary>
    public long Outcomes { get; private set; }

    public IReadOnlyList<LogEntry> LastFlushed { get; private set; } = [];

    public long Append(EntryKind kind, string? detail, Caller caller)
    {
        unflushed.Add(new LogEntry { DeploymentId = deploymentId, Version = ++Version, Kind = kind, Detail = detail, CreatedAt = now, CreatedBy = caller.Name });
        return Version;
    }

    /// <summary>Sets an interaction's outcome, or with a null <paramref name="y"/> withdraws it. Returns the interaction as it then stands.</summary>
    public StoredCase AppendOutcome(StoredCase stored, bool? y, bool? action, Caller caller)
    {
        Outcomes++;
        unflushed.Add(new LogEntry
        {
            DeploymentId = deploymentId,
            Version = ++Version,
            Kind = y is null ? EntryKind.Withdrawal : stored.Y is null ? EntryKind.Outcome : EntryKind.Correction,
            InteractionId = stored.Id,
            Level = stored.Level,
            B = stored.B,
            Y = y,
            PreviousY = stored.Y,
            Action = action,
            PreviousVersion = stored.OutcomeVersion,
            CreatedAt = now,
            CreatedBy = caller.Name,
        });
        return stored with { Y = y, Action = action, OutcomeVersion = Version };
    }

    /// <summary>Sends the appended entries to the database, still uncommitted.</summary>
    public Task FlushAsync() => unflushed.Count == 0 ? Task.CompletedTask : transaction.AppendAsync(TakeUnflushed());

    public Task CommitAsync() => unflushed.Count == 0 ? transaction.CommitAsync() : transaction.AppendAndCommitAsync(TakeUnflushed());

    private IReadOnlyList<LogEntry> TakeUnflushed()
    {
        (LastFlushed, unflushed) = (unflushed, []);
        return LastFlushed;
    }
}
