using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Learning;

/// <summary>The rules of a learner that maximises over the counts.</summary>
/// <param name="Solve">Gives a level's threshold at some stakes.</param>
internal sealed record CountRules(LearnerSettings Settings, Counts Counts, Func<Counts, int, Stakes, int> Solve)
    : StakesRules(Settings)
{
    public override StakesRules Freeze() => this with { Counts = Counts.Freeze() };

    protected override int ThresholdAt(int level, Stakes stakes) => Solve(Counts, level, stakes);

    /// <summary>Between two break-evens that share a threshold, all others have it too.</summary>
    protected override Rule RuleAt(int level, Rule own, Stakes stakes, bool isAboveOwn)
    {
        var (least, most) = Solved.BoundsAt(level, stakes);
        return new Rule(least == most ? least : SolveAndRemember(level, stakes));
    }
}
