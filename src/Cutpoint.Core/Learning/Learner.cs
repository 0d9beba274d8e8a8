using Cutpoint.Core.Counting;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning;

/// <summary>
/// Turns counts into one rule per level. The rules are a pure function of the counts and the settings: whatever a
/// learner keeps beside the counts only saves it work. Not thread-safe; share the <see cref="Policy"/> instead.
/// </summary>
public abstract class Learner
{
    private protected Learner(Counts counts, LearnerSettings settings)
    {
        counts.Reweigh(settings.Utility);
        Counts = counts;
        Settings = settings;
    }

    public Counts Counts { get; }

    public LearnerSettings Settings { get; }

    /// <summary>The learner takes the counts over: change them only through <see cref="Add"/> from here on.</summary>
    public static Learner Create(Counts counts, LearnerSettings settings) =>
        settings.Kind.Create(counts, new Timeline(counts.LevelCount, Calendar.Timeless), settings);

    public static Learner Create(int levelCount, LearnerSettings settings) =>
        Create(new Counts(levelCount, settings.Utility), settings);

    private protected virtual Adaptation? Adaptation => null;

    /// <summary>How many outcomes all the rules rest on.</summary>
    private protected long Outcomes => Enumerable.Range(0, Counts.LevelCount).Sum(OutcomesFor);

    public virtual void Add(int level, int b, Tally change) => Counts.Add(level, b, change);

    public abstract Rule RuleFor(int level);

    /// <summary>How many outcomes the level's rule rests on.</summary>
    public long OutcomesFor(int level) => Counts[level].Total.Count + YoungFor(level).Outcomes.Count;

    public Policy CurrentPolicy() =>
        new([
            .. Enumerable
                .Range(0, Counts.LevelCount)
                .Select(level =>
                    LevelPolicy.Of(RuleFor(level), Counts[level], Settings.Utility) with
                    {
                        Young = YoungFor(level),
                    }
                ),
        ])
        {
            Adaptation = Adaptation,
        };

    /// <summary>The level's young cases, if this learner uses them.</summary>
    internal virtual Cohort YoungFor(int level) => default;

    /// <summary>
    /// What the level's rule decides for one case. If a model and its fallback agree on it, the costly test between
    /// them is not needed.
    /// </summary>
    internal bool Decide(int level, int b, int draw)
    {
        var empirical = b > Counts[level].Best.Threshold;
        return ModelledThreshold(level) is { } modelled && b > modelled == empirical
            ? empirical
            : RuleFor(level).Decide(b, draw);
    }

    /// <summary>Null unless the level's rule is either this threshold or the empirical one, without exploring.</summary>
    private protected virtual int? ModelledThreshold(int level) => null;
}
