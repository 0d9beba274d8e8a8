using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Learning.Pooling;

/// <summary>Outcomes that lie close together, placed at the log-odds of their median b.</summary>
internal readonly record struct Group(double X, double Count, double Positives);

/// <summary>
/// A stretch of outcomes right beside the level's best cut, with the log-odds of two points that stand for it.
/// </summary>
/// <param name="OwnFit">The log-likelihood of the stretch at its own rate.</param>
internal readonly record struct Stretch(Tally Tally, double LowX, double HighX, double OwnFit);

/// <summary>
/// What the pooled learner reads from one level: a few dozen numbers, however many outcomes there are.
/// </summary>
internal sealed class LevelDigest
{
    private const int GroupsByCount = 10;
    private const double MaxGroupWidth = 0.75;
    private const int ShortestStretch = 4;

    private readonly CountTree tree;

    public LevelDigest(CountTree tree)
    {
        this.tree = tree;
        var total = tree.Total.Count;

        // Groups by rank follow b wherever a badly calibrated model has crowded it; the width keeps thin tails apart.
        for (var rest = tree.Total; rest.Count > 0; )
        {
            var rank = total - rest.Count;
            var first = tree.ValueAt(rank);
            var lastByCount = tree.ValueAt(Math.Min(total, rank + Math.Max(1, total / GroupsByCount)) - 1);
            var lastByWidth = PortableMath.ThresholdAt(PortableMath.LogOdds(first) + MaxGroupWidth);
            var group = rest - tree.Above(Math.Min(lastByCount, lastByWidth));
            Groups.Add(new Group(LogOddsAt(rank + (group.Count / 2)), group.Count, group.Positives));
            rest -= group;
        }

        var above = tree.Best.Above;
        var cutRank = total - above.Count;
        for (
            long length = ShortestStretch;
            length < (2 * Math.Max(cutRank, above.Count)) + ShortestStretch;
            length *= 2
        )
        {
            var lower = cutRank == 0 ? default : tree.Above(tree.ValueAt(Math.Max(0, cutRank - length)) - 1) - above;
            var upper =
                cutRank == total ? default : above - tree.Above(tree.ValueAt(Math.Min(total, cutRank + length) - 1));

            // Where b takes few values, several lengths give the same stretches.
            if (AroundCut is not [.., var previous] || previous.Below.Tally != lower || previous.Above.Tally != upper)
                AroundCut.Add((StretchOf(lower, cutRank - lower.Count), StretchOf(upper, cutRank)));
        }
    }

    public List<Group> Groups { get; } = [];

    /// <summary>The nearest 4, 8, 16 and so on outcomes on each side of the best cut.</summary>
    public List<(Stretch Below, Stretch Above)> AroundCut { get; } = [];

    public static double LogLikelihood(Tally tally, double rate) =>
        (tally.Positives > 0 ? tally.Positives * PortableMath.Log(rate) : 0)
        + (tally.Negatives > 0 ? tally.Negatives * PortableMath.Log(1 - rate) : 0);

    // The mean of a curve at 21% and 79% of the way is its mean over the stretch, by Gauss's two-point rule.
    private Stretch StretchOf(Tally tally, long firstRank) =>
        tally.Count == 0
            ? default
            : new Stretch(
                tally,
                LowX: LogOddsAt(firstRank + (tally.Count * 21 / 100)),
                HighX: LogOddsAt(firstRank + (tally.Count * 79 / 100)),
                OwnFit: LogLikelihood(tally, (double)tally.Positives / tally.Count)
            );

    private double LogOddsAt(long rank) => PortableMath.LogOdds(tree.ValueAt(rank));
}
