using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Learning;

/// <summary>
/// Empirical risk minimisation over thresholds, in each level alone. It is Algorithm 1 of Corvelo Benz, Straitouri and
/// Gomez-Rodriguez.
/// <code>
/// θ = argmax  gain × #{y = 1, b > θ} − loss × #{y = 0, b > θ}
/// </code>
/// </summary>
internal sealed class ThresholdLearner(Counts counts, LearnerSettings settings) : Learner(counts, settings)
{
    private CountRules? rules;

    internal override CountRules AtAnyStakes => rules ??= new CountRules(Settings, Counts, Solve);

    public override void Add(int level, int b, Tally change)
    {
        base.Add(level, b, change);
        rules = null;
    }

    public override Rule RuleFor(int level) => new(Counts[level].Best.Threshold);

    private protected override bool IsAboveThreshold(int level, int b, Stakes stakes) =>
        Counts[level].IsAboveBest(b, stakes);

    private static int Solve(Counts outcomes, int level, Stakes stakes) =>
        outcomes[level].BestBetween(Millionths.BelowZero, Millionths.One, stakes).Threshold;
}
