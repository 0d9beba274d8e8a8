using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Deployments;

/// <summary>A deployment as of one version of its log. Immutable.</summary>
/// <param name="HorizonSetOn">The day on which the horizon got its present rules.</param>
internal sealed record Snapshot(
    LogHead Head,
    DeploymentSettings Settings,
    Policy Policy,
    long? PinnedVersion,
    Calendar Calendar,
    int HorizonSetOn
)
{
    public long Version => Head.Version;

    /// <summary>How many the policy has learned from.</summary>
    public long Outcomes => Policy.Levels.Sum(level => level.AllOutcomes.Count);

    /// <summary>
    /// The snapshot at <see cref="PinnedVersion"/>, once <see cref="Deployment.WithPinAsync"/> has rebuilt it.
    /// </summary>
    public Snapshot? Pinned { get; init; }

    /// <summary>
    /// When it came into force. Under a horizon the log's own day outranks the clock that stamped the entry.
    /// </summary>
    public long Time =>
        Calendar.Horizon is null || Moment.DayOf(Head.Stamp) == Calendar.Today
            ? Head.Stamp
            : Moment.StartOf(Calendar.Today);

    public Snapshot Deciding => Pinned ?? this;
}
