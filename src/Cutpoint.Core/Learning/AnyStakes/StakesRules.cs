namespace Cutpoint.Core.Learning;

/// <summary>
/// What a learner makes of its outcomes at any stakes. Nothing more has to be learned for that, since neither the counts
/// nor the curve depend on the costs. A threshold never falls as the break-even rises.
/// </summary>
internal abstract record StakesRules(LearnerSettings Settings)
{
    private SolvedThresholds? solved;

    protected SolvedThresholds Solved => LazyInitializer.EnsureInitialized(ref solved);

    /// <param name="own">The level's rule at the utility of the settings.</param>
    public Rule RuleFor(int level, Rule own, Stakes ofCase)
    {
        var stakes = ofCase.Or(Settings.Utility);
        var order = Stakes.ByBreakEven.Compare(stakes, Settings.Utility.Stakes);
        var rule = order == 0 ? own : RuleAt(level, own, stakes, isAboveOwn: order > 0);
        return rule.LimitedBy(Settings).Risking(stakes.Loss, Settings);
    }

    /// <summary>Whether <see cref="RuleFor"/> accepts this b. Of many cases, few need their threshold solved for that.</summary>
    public bool Accepts(int level, Rule own, int b, Stakes stakes)
    {
        if (own.Settles(b, stakes, Settings.Utility))
            return own.Accepts(b);

        var (least, most) = Solved.BoundsAt(level, stakes);
        return b > most || (b > least && b > SolveAndRemember(level, stakes));
    }

    /// <summary>The same, exploring no more than those settings do.</summary>
    public StakesRules LimitedBy(LearnerSettings limits) => this with { Settings = Settings.LimitedBy(limits) };

    /// <summary>The learned chance of y = 1, in millionths; null for a learner without a curve.</summary>
    public virtual int? ChanceOf(int level, int b) => null;

    /// <summary>The same, unchanged by the learner's later outcomes. Threads can share it.</summary>
    public virtual StakesRules Freeze() => this;

    protected abstract Rule RuleAt(int level, Rule own, Stakes stakes, bool isAboveOwn);

    /// <summary>Whatever the level's own rule is.</summary>
    protected abstract int ThresholdAt(int level, Stakes stakes);

    protected int SolveAndRemember(int level, Stakes stakes)
    {
        var threshold = ThresholdAt(level, stakes);
        Solved.Add(level, stakes, threshold);
        return threshold;
    }
}
