using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Learning;

/// <summary>
/// Empirical risk minimisation under an order constraint: the best thresholds that never rise with the level.
/// <code>
/// θ = argmax  Σ over levels l of  gain × #{y = 1, b > θ[l]} − loss × #{y = 0, b > θ[l]},  with θ[0] ≥ θ[1] ≥ …
/// </code>
/// Of equally good solutions it takes the one nearest the break-even in total, and then the highest.
/// </summary>
internal sealed class MonotoneLearner(Counts counts, LearnerSettings settings) : Learner(counts, settings)
{
    private readonly MonotoneSolver solver = new(counts, settings.Utility.Stakes);
    private int[]? thresholds;
    private CountRules? rules;

    internal override CountRules AtAnyStakes => rules ??= new CountRules(Settings, Counts, Solve);

    public override void Add(int level, int b, Tally change)
    {
        base.Add(level, b, change);
        solver.Update(level, b, change);
        thresholds = null;
        rules = null;
    }

    public override Rule RuleFor(int level) => new((thresholds ??= solver.Solve())[level]);

    private static int Solve(Counts outcomes, int level, Stakes stakes) =>
        new MonotoneSolver(outcomes, stakes).Solve()[level];
}
