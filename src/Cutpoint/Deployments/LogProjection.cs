using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Deployments;

/// <summary>
/// The projection of a deployment's log: its counts and settings. It is the only way from the database to a policy: live writes,
/// restarts, other replicas' writes, past versions and audits all come through here. Not thread-safe.
/// </summary>
internal sealed class LogProjection(long deploymentId)
{
    /// <summary>Reading so much of an entry's JSON takes about as long as reading an outcome.</summary>
    private const int CharactersPerEntry = 32;

    private DeploymentSettings? settings;
    private Casebook? casebook;
    private PinDetail? pin;
    private Proposal? proposal;
    private long? approved;
    private long stamp;
    private int firstDay;

    public long Version { get; private set; } = -1;

    /// <summary>How much reading the entries so far took, in entries. A large import is worth many.</summary>
    public long ReplayCost { get; private set; }

    public LogHead Head => new(deploymentId, Version, stamp);

    public DeploymentSettings Settings => settings ?? throw WithoutSettings();

    public Casebook Casebook => casebook ?? throw WithoutSettings();

    public Learner Learner => Casebook.LearnerFor(Settings.Learning);

    /// <summary>Goes on from what <see cref="Write"/> wrote at this head.</summary>
    public static LogProjection Read(BinaryReader reader, LogHead head)
    {
        PinDetail? ReadPin() => reader.ReadString() is { Length: > 0 } json ? PinDetail.FromJson(json) : null;

        return new LogProjection(head.DeploymentId)
        {
            Version = head.Version,
            stamp = head.Stamp,
            ReplayCost = reader.ReadInt64(),
            settings = DeploymentSettings.FromJson(reader.ReadString()).Settings,
            pin = ReadPin(),
            proposal = ReadPin() is { } detail
                ? new Proposal(Id: reader.ReadInt64(), At: reader.ReadInt64(), detail)
                : null,
            approved = reader.ReadBoolean() ? reader.ReadInt64() : null,
            firstDay = reader.ReadInt32(),
            casebook = CasebookSerializer.Read(reader),
        };
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(ReplayCost);
        writer.Write(Settings.ToJson(census: null, reason: null));
        writer.Write(pin?.ToJson() ?? "");
        writer.Write(proposal?.Detail.ToJson() ?? "");
        if (proposal is not null)
        {
            writer.Write(proposal.Id);
            writer.Write(proposal.At);
        }

        writer.Write(approved is not null);
        if (approved is { } id)
            writer.Write(id);
        writer.Write(firstDay);
        CasebookSerializer.Write(writer, Casebook);
    }

    public void Apply(LogChange change)
    {
        if (change.Version != Version + 1)
            throw Missing();

        switch (change.Kind)
        {
            case EntryKind.Outcome
            or EntryKind.Correction
            or EntryKind.Withdrawal
            or EntryKind.Loss
            or EntryKind.Action:
                Casebook.Change(change.Before, change.After);
                break;
            case EntryKind.Import or EntryKind.Undo or EntryKind.Day:
                Add(CensusDetail.FromJson(change.Detail!), change.Stamp);
                ReplayCost += change.Detail!.Length / CharactersPerEntry;
                break;
            case EntryKind.Scores:
                if (ScoresDetail.FromJson(change.Detail!).Census is { } recount)
                    Add(recount, change.Stamp);
                ReplayCost += change.Detail!.Length / CharactersPerEntry;
                break;
            case EntryKind.Settings:
                ApplySettings(change);
                ReplayCost += change.Detail!.Length / CharactersPerEntry;
                break;
            case EntryKind.Pin or EntryKind.Unpin:
                pin = change.Kind == EntryKind.Pin ? PinDetail.FromJson(change.Detail!) : null;
                settings = Settings with { Approved = pin?.Terms ?? Settings.Approved };
                EndProposal();
                break;
            case EntryKind.Proposal:
                proposal = new Proposal(change.Version, change.Stamp, PinDetail.FromJson(change.Detail!));
                break;
            case EntryKind.Rejection:
                proposal = null;
                break;
            default:
                throw new InvalidDataException(
                    $"The log was written by a newer version of Cutpoint: entry {change.Version} is of an unknown kind."
                );
        }

        Version = change.Version;
        stamp = change.Stamp;
        ReplayCost++;
    }

    /// <summary>The snapshot at this version, which must be the one reached.</summary>
    public Snapshot SnapshotAt(long version) =>
        Version == version
            ? new Snapshot(Head, Settings, Learner.CurrentPolicy(), pin, Casebook.Calendar, firstDay)
            {
                Proposal = proposal,
                Approved = approved,
                ReplayCost = ReplayCost,
            }
            : throw Missing();

    public InvalidDataException Missing() =>
        new($"The log is damaged, or is being deleted: entry {Version + 1} is missing.");

    private static InvalidDataException WithoutSettings() =>
        new("The log is damaged: it does not begin with settings.");

    /// <summary>While one waits, nothing but its approval can move the pin or end the need for approval.</summary>
    private void EndProposal()
    {
        approved = proposal?.Id ?? approved;
        proposal = null;
    }

    private void ApplySettings(LogChange change)
    {
        (settings, var census) = DeploymentSettings.FromJson(change.Detail!);
        casebook ??= new Casebook(settings.Levels.Count, Calendar.Timeless);
        // The rule that was deciding goes on, whatever else the same entry changes.
        if (settings.RequireApproval)
            pin ??= new PinDetail(Math.Max(0, Version));
        else
            EndProposal();
        if (census is null)
            return;

        Add(census, change.Stamp);
        firstDay = census.Day;
    }

    private void Add(CensusDetail detail, long entryStamp)
    {
        var census = detail.ToCensus(Settings.Learning, entryStamp);
        if (detail.IsRecount)
            casebook = new Casebook(Settings.Levels.Count, census.Calendar);
        Casebook.Add(census);
    }
}
