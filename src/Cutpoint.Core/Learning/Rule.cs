namespace Cutpoint.Core.Learning;

/// <summary>
/// How one level decides: 1 when b is strictly above the threshold, and otherwise only by exploring. All in millionths.
/// </summary>
/// <param name="ExplorationRate">The chance of exploring right at the threshold; 0 for a rule that never
/// explores.</param>
/// <param name="Reach">How far below the threshold that chance has fallen to half.</param>
public readonly record struct Rule(int Threshold, int ExplorationRate = 0, int Reach = 0)
{
    /// <summary>
    /// Down to <see cref="ExploreAbove"/>, the chance stays above the rate divided by this, so no level is locked out
    /// for good.
    /// </summary>
    private const int FloorDivisor = 20;

    /// <summary>No case is explored whose b is this or lower.</summary>
    public int? ExploreAbove { get; init; }

    public bool Accepts(int b) => b > Threshold;

    /// <summary>
    /// The chance of a decision of 1. Whole numbers throughout, so an audit on any machine finds the same.
    /// </summary>
    public int Probability(int b)
    {
        if (Accepts(b))
            return Millionths.One;
        if (ExplorationRate == 0 || b <= ExploreAbove)
            return 0;

        long distance = Threshold - b;
        long reach = Math.Max(Reach, 1);
        var near = ExplorationRate * reach * reach / ((reach * reach) + (distance * distance));
        return (int)Math.Max(near, (ExplorationRate + FloorDivisor - 1) / FloorDivisor);
    }

    /// <summary>
    /// Whether its answer, given at the utility, holds at a case's own stakes too. A lower break-even accepts whatever the
    /// utility's does, and a higher one refuses what that refuses.
    /// </summary>
    internal bool Settles(int b, Stakes stakes, Utility utility)
    {
        var order = stakes.AreGiven ? Stakes.ByBreakEven.Compare(stakes, utility.Stakes) : 0;
        return Accepts(b) ? order <= 0 : order >= 0;
    }

    /// <summary>The same rule, exploring at or below neither its own floor nor this one.</summary>
    internal Rule ExploringAbove(int? floor) =>
        floor is null || ExploreAbove >= floor ? this : this with { ExploreAbove = floor };

    /// <summary>The same threshold, with no more exploring than these settings allow.</summary>
    public Rule LimitedBy(LearnerSettings settings) =>
        (this with { ExplorationRate = Math.Min(ExplorationRate, settings.ExplorationRate) }).ExploringAbove(
            settings.ExploreAbove
        );

    /// <summary>
    /// The same threshold, for a case that could lose this amount. What it teaches is worth no more than another's, so
    /// the chance of exploring falls with the root of a loss that is larger than the utility's.
    /// </summary>
    internal Rule Risking(long loss, LearnerSettings settings)
    {
        var share = loss > settings.MaxExploredLoss ? 0 : Math.Sqrt((double)settings.Utility.Stakes.Loss / loss);
        return share >= 1 ? this : this with { ExplorationRate = (int)Math.Ceiling(share * ExplorationRate) };
    }

    /// <param name="draw">Uniform from 0 to 999,999.</param>
    public bool Decide(int b, int draw) => draw < Probability(b);
}
