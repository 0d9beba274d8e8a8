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
    PinDetail? Pin,
    Calendar Calendar,
    int HorizonSetOn
)
{
    public long Version => Head.Version;

    /// <summary>How many the policy has learned from.</summary>
    public long Outcomes => Policy.Outcomes;

    /// <summary>
    /// The snapshot at <see cref="PinnedVersion"/>, once <see cref="Deployment.WithPinAsync"/> has rebuilt it.
    /// </summary>
    public Snapshot? Pinned { get; private init; }

    public long? PinnedVersion => Pin?.Version;

    /// <summary>As in <see cref="LogProjection.ReplayCost"/>.</summary>
    public long ReplayCost { get; init; }

    public Proposal? Proposal { get; init; }

    /// <summary>The id of the last proposal that was approved.</summary>
    public long? Approved { get; init; }

    /// <summary>
    /// When it came into force. Under a horizon the log's own day outranks the clock that stamped the entry.
    /// </summary>
    public long Time =>
        Calendar.Horizon is null || Moment.DayOf(Head.Stamp) == Calendar.Today
            ? Head.Stamp
            : Moment.StartOf(Calendar.Today);

    /// <summary>The rule in use: this one, or the pinned one, exploring within the limits of the settings.</summary>
    public Snapshot Deciding => Limited ?? Pinned ?? this;

    /// <summary>Those that figures are computed with: today's, but at the approved costs where approval is required.</summary>
    public LearnerSettings Scoring =>
        Settings.RequireApproval ? Settings.Learning with { Utility = Deciding.Settings.Utility } : Settings.Learning;

    /// <summary>Today's settings, or the approved terms, hold the pinned rule's exploring back.</summary>
    public bool IsLimited => Limited is not null;

    /// <summary>The name of the model whose scores the rule in use is for; empty if it has none.</summary>
    public string DecidingModel => Settings.NameOf(Deciding.Settings.Model);

    /// <summary>It learns for another model than the pinned rule is for.</summary>
    public bool IsSwitchPending => DecidingModel != Settings.NameOf(Settings.Model);

    /// <summary>They say which model's score to fetch, so a pinned rule for an earlier model keeps its own.</summary>
    public CdsHooksSettings? CdsHooks =>
        IsSwitchPending && Settings.CdsHooks is not null ? Deciding.Settings.CdsHooks : Settings.CdsHooks;

    private Snapshot? Limited { get; init; }

    public BreakEvenTable ByBreakEven() => BreakEvenTable.Of(Policy, Settings.Levels, Settings.Utility);

    public Snapshot With(Snapshot pinned)
    {
        var limited = pinned.LimitedBy(Settings.ExplorationLimits);
        return this with { Pinned = pinned, Limited = limited.Settings == pinned.Settings ? null : limited };
    }

    public Snapshot LimitedBy(LearnerSettings limits) =>
        this with
        {
            Settings = Settings with { Learning = Settings.Learning.LimitedBy(limits) },
            Policy = Policy.LimitedBy(limits),
        };
}
