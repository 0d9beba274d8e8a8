using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Deployments;

/// <summary>
/// Folds a deployment's log into counts and settings. It is the only way from the database to a policy: live writes,
/// restarts, other replicas' writes, past versions and audits all come through here. Not thread-safe.
/// </summary>
internal sealed class Ledger(long deploymentId)
{
    // Until a policy is first asked for, outcomes are only summed, and the trees are then built in one pass.
    private CountBatch? unbuilt = new();
    private Learner? learner;
    private DeploymentSettings? settings;
    private long? pinnedVersion;
    private long stamp;

    public long Version { get; private set; } = -1;

    public LogHead Head => new(deploymentId, Version, stamp);

    public DeploymentSettings Settings =>
        settings ?? throw new InvalidDataException("The log is damaged: it does not begin with settings.");

    public Learner Learner
    {
        get
        {
            if (!ReferenceEquals(learner?.Settings, Settings.Learning))
            {
                var counts = learner?.Counts ?? new Counts(Settings.Levels.Count, Settings.Utility, unbuilt);
                learner = Learner.Create(counts, Settings.Learning);
            }

            unbuilt = null;
            return learner!;
        }
    }

    public void Apply(LogChange change)
    {
        if (change.Version != Version + 1)
            throw Missing();

        switch (change.Kind)
        {
            case EntryKind.Outcome or EntryKind.Correction or EntryKind.Withdrawal:
                Add(change.Level, change.B, TallyOf(change.Y) - TallyOf(change.PreviousY));
                break;
            case EntryKind.Import:
                foreach (var (level, b, tally) in ImportDetail.FromJson(change.Detail!).Cells())
                    Add(level, b, tally);
                break;
            case EntryKind.Settings:
                settings = DeploymentSettings.FromJson(change.Detail!);
                break;
            case EntryKind.Pin or EntryKind.Unpin:
                pinnedVersion = change.Detail is null ? null : PinDetail.FromJson(change.Detail).Version;
                break;
            default:
                throw new InvalidDataException(
                    $"The log was written by a newer version of Cutpoint: entry {change.Version} is of an unknown kind."
                );
        }

        Version = change.Version;
        stamp = change.Stamp;

        static Tally TallyOf(bool? y) => y is { } known ? Tally.Of(known) : default;
    }

    /// <summary>The snapshot at this version, which must be the one reached.</summary>
    public Snapshot SnapshotAt(long version) =>
        Version == version ? new Snapshot(Head, Settings, Learner.CurrentPolicy(), pinnedVersion) : throw Missing();

    public InvalidDataException Missing() =>
        new($"The log is damaged, or is being deleted: entry {Version + 1} is missing.");

    private void Add(int level, int b, Tally change)
    {
        unbuilt?.Add(level, b, change);
        learner?.Add(level, b, change);
    }
}
