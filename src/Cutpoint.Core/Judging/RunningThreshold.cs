using System.Runtime.InteropServices;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Judging;

/// <summary>
/// The threshold learner with one level, for a long run of outcomes with a question between any two. The answers are
/// exactly the learner's. Until the present threshold has made so many more errors, the best one cannot leave a range
/// around it. An outcome outside that range favours no threshold in it, so it can wait and be added with those like it.
/// </summary>
internal sealed class RunningThreshold(Utility utility, int maxErrors = 2048)
{
    private readonly Learner learner = Learner.Create(1, new LearnerSettings(LearnerKind.Threshold, utility));
    private readonly Dictionary<int, Tally> waiting = [];

    private int low = Millionths.BelowZero;
    private int high = Millionths.One;
    private int threshold = utility.BreakEven;
    private int errors;
    private bool hasStakes;

    public void Add(int b, Tally outcomes)
    {
        if (hasStakes || (b > low && b <= high))
            learner.Add(level: 0, b, outcomes);
        else
            CollectionsMarshal.GetValueRefOrAddDefault(waiting, b, out _) += outcomes;

        errors += outcomes.CountOf(b <= threshold);
        if (errors > maxErrors)
            CatchUp();
    }

    public bool Accepts(int b, Stakes stakes)
    {
        // The range holds only at the utility.
        if (stakes.AreGiven && !hasStakes)
        {
            hasStakes = true;
            CatchUp();
        }

        return learner.Accepts(level: 0, b, stakes);
    }

    /// <summary>The last threshold on the way from the first to the second of which this holds, as it does of the first.</summary>
    private static int Furthest(int from, int beyond, Func<int, bool> holds)
    {
        while (Math.Abs(beyond - from) > 1)
        {
            var middle = (from + beyond) / 2;
            (from, beyond) = holds(middle) ? (middle, beyond) : (from, middle);
        }

        return from;
    }

    private void CatchUp()
    {
        foreach (var (b, outcomes) in waiting)
            learner.Add(level: 0, b, outcomes);
        waiting.Clear();

        var tree = learner.Counts[0];
        var best = tree.Best;
        bool CanCatchUp(Cut rival, Tally help) => utility.Sign(rival.Above - best.Above + help) >= 0;

        // A lower threshold gains on it by each 1 that it misses, and a higher one by each 0 that it accepts.
        low = Furthest(best.Threshold, Millionths.BelowZero - 1, lower =>
            CanCatchUp(tree.BestBetween(Millionths.BelowZero, lower), new Tally(0, maxErrors))
        );
        high = Furthest(best.Threshold, Millionths.One + 1, higher =>
            CanCatchUp(tree.BestBetween(higher, Millionths.One), new Tally(-maxErrors, 0))
        );
        (threshold, errors) = (best.Threshold, 0);
    }
}
