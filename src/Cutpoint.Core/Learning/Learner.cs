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

    /// <param name="withoutH">Of one level.</param>
    internal static Learner Create(Counts counts, Counts withoutH, LearnerSettings settings)
    {
        var learner = Create(counts, settings);
        learner.WithoutH = Create(withoutH, settings);
        return learner;
    }

    /// <summary>The same kind of learner, with one level, for the cases without h. It learns from them alone.</summary>
    internal Learner WithoutH
    {
        get => field ??= Create(levelCount: 1, Settings);
        set;
    }

    /// <summary>It holds until the next outcome.</summary>
    internal abstract StakesRules AtAnyStakes { get; }

    private protected virtual Adaptation? Adaptation => null;

    /// <summary>How many outcomes all the rules rest on.</summary>
    private protected long Outcomes => Enumerable.Range(0, Counts.LevelCount).Sum(OutcomesFor);

    public virtual void Add(int level, int b, Tally change) => Counts.Add(level, b, change);

    public abstract Rule RuleFor(int level);

    /// <summary>How many outcomes the level's rule rests on.</summary>
    public long OutcomesFor(int level) => Counts[level].Total.Count + YoungFor(level).Outcomes.Count;

    public Policy CurrentPolicy() =>
        OrderedPolicy() with
        {
            WithoutH =
                Settings.Asking.IsOptional || WithoutH.Counts[0].Total.Count > 0 ? WithoutH.OrderedPolicy() : null,
        };

    /// <summary>The learner that has a case's level, and the number of the level there.</summary>
    internal (Learner Learner, int Level) Holding(int level) =>
        level == Levels.WithoutH ? (WithoutH, 0) : (this, level);

    /// <summary>The level's young cases, if this learner uses them.</summary>
    internal virtual Cohort YoungFor(int level) => default;

    /// <summary>What the level's rule decides for one case. It spares the costly steps where they could not matter.</summary>
    internal bool Decide(int level, int b, int draw, Stakes stakes = default)
    {
        if (level == Levels.WithoutH)
            return WithoutH.Decide(level: 0, b, draw, stakes);
        if (stakes.AreGiven && Settings.Feedback == FeedbackMode.Full)
            return Accepts(level, b, stakes);
        if (stakes.AreGiven)
        {
            // A refused case may still be explored, which takes its whole rule.
            var own = RuleFor(level);
            var isAccepted = own.Accepts(b) && own.Settles(b, stakes, Settings.Utility);
            return isAccepted || RuleFor(level, stakes).Decide(b, draw);
        }

        // If a model and its fallback agree, the test between them is not needed.
        var empirical = b > Counts[level].Best.Threshold;
        return ModelledThreshold(level) is { } modelled && b > modelled == empirical
            ? empirical
            : RuleFor(level, stakes).Decide(b, draw);
    }

    /// <summary>The same, with nothing drawn at random.</summary>
    internal bool Accepts(int level, int b, Stakes stakes)
    {
        var own = RuleFor(level);
        return own.Settles(b, stakes, Settings.Utility) ? own.Accepts(b) : IsAboveThreshold(level, b, stakes);
    }

    internal Rule RuleFor(int level, Stakes stakes) =>
        Settings.Weighs(stakes) ? AtAnyStakes.RuleFor(level, RuleFor(level), stakes) : RuleFor(level);

    private protected virtual bool IsAboveThreshold(int level, int b, Stakes stakes) =>
        RuleFor(level, stakes).Accepts(b);

    /// <summary>Null unless the level's rule is either this threshold or the empirical one, without exploring.</summary>
    private protected virtual int? ModelledThreshold(int level) => null;

    private Policy OrderedPolicy() =>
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
            AtAnyStakes = AtAnyStakes.Freeze(),
        };
}
