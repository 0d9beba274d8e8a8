using Cutpoint.Core.Learning;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Deployments;

/// <summary>A deployment as of one version of its log. Immutable.</summary>
internal sealed record Snapshot(LogHead Head, DeploymentSettings Settings, Policy Policy, long? PinnedVersion)
{
    public long Version => Head.Version;

    /// <summary>How many the policy has learned from.</summary>
    public long Outcomes => Policy.Levels.Sum(level => level.Outcomes.Count);

    /// <summary>
    /// The snapshot at <see cref="PinnedVersion"/>, once <see cref="Deployment.WithPinAsync"/> has rebuilt it.
    /// </summary>
    public Snapshot? Pinned { get; init; }

    public Snapshot Deciding => Pinned ?? this;
}
