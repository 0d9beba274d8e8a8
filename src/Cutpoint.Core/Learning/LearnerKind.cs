using Cutpoint.Core.Counting;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning;

/// <summary>
/// One revision of one learner. Stored decisions name their revision, so a released revision never changes its
/// thresholds: an improvement is a new entry in <see cref="All"/>, after the old one.
/// </summary>
public sealed class LearnerKind
{
    private LearnerKind(string name, int revision, Func<Counts, Timeline, LearnerSettings, Learner> create)
    {
        Name = name;
        Revision = revision;
        Create = create;
    }

    public static LearnerKind Threshold { get; } =
        new("threshold", 1, (counts, _, settings) => new ThresholdLearner(counts, settings));

    public static LearnerKind Monotone { get; } =
        new("monotone", 1, (counts, _, settings) => new MonotoneLearner(counts, settings));

    public static LearnerKind Pooled { get; } =
        new("pooled", 1, (counts, _, settings) => new PooledLearner(counts, settings));

    public static LearnerKind Adaptive { get; } =
        new("adaptive", 1, (counts, timeline, settings) => new AdaptiveLearner(counts, timeline, settings));

    public static IReadOnlyList<LearnerKind> All { get; } =
    [
        Threshold,
        Monotone,
        Pooled,
        Adaptive,
        new(Adaptive.Name, 2, Adaptive.Create) { IsForFittedLevels = true },
        new(Pooled.Name, 2, Pooled.Create) { IsCautious = true },
        new(Adaptive.Name, 3, Adaptive.Create) { IsCautious = true },
        new(Adaptive.Name, 4, Adaptive.Create) { IsCautious = true, IsForFittedLevels = true },
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(kind => kind.Name).Distinct()];

    public string Name { get; }

    public int Revision { get; }

    internal Func<Counts, Timeline, LearnerSettings, Learner> Create { get; }

    /// <summary>
    /// It starts with a <see cref="YoungRule"/>, does not trust its curve beyond the outcomes, and allows for a
    /// <see cref="ReportingLag"/>.
    /// </summary>
    internal bool IsCautious { get; private init; }

    /// <summary>Fitted levels are many, and the cases may use only a few.</summary>
    internal bool IsForFittedLevels { get; private init; }

    internal bool UsesLostCases => Name == Adaptive.Name;

    /// <summary>Whether a deployment with this feedback can use it.</summary>
    public bool Suits(FeedbackMode feedback) =>
        feedback == FeedbackMode.Full || Name == Pooled.Name || Name == Adaptive.Name;

    /// <summary>The newest revision of this learner that suits these levels.</summary>
    internal LearnerKind NewestFor(Levels levels) =>
        All.Last(kind => kind.Name == Name && (!kind.IsForFittedLevels || FittedLevels.AreFitted(levels)));

    /// <summary>Null unless this learner has a newer revision for these levels.</summary>
    internal LearnerKind? NewerFor(Levels levels) =>
        NewestFor(levels) is var newest && newest.Revision > Revision ? newest : null;

    /// <summary>Naming the learner that is in use changes nothing, so settings that are sent again move no threshold.</summary>
    internal LearnerKind Becoming(LearnerKind wanted, Levels levels) =>
        wanted.Name == Name ? this : wanted.NewestFor(levels);

    /// <summary>Null if this learner has no such revision.</summary>
    internal LearnerKind? InRevision(long revision) =>
        All.FirstOrDefault(kind => kind.Name == Name && kind.Revision == revision);

    /// <summary>The first revision of the learner with this name.</summary>
    public static LearnerKind Named(string name) =>
        All.FirstOrDefault(kind => kind.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new InvalidInputException(
            "learner",
            $"There is no learner {UserText.Quote(name)}.",
            UserText.QuoteAll(Names)
        );
}
