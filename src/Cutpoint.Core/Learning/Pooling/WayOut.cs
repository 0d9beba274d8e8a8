using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Learning.Pooling;

/// <summary>The evidence that a smooth model is wrong, and that a level should take its own best threshold.</summary>
internal static class WayOut
{
    /// <summary>
    /// Half the squared z-score by which the outcomes between the two thresholds differ from breaking even.
    /// </summary>
    public static double EvidenceAgainst(Tally disputed, Utility utility)
    {
        var gain = (double)utility.WholeGain;
        var loss = (double)utility.WholeLoss;
        var advantage = (gain * disputed.Positives) - (loss * disputed.Negatives);
        return disputed.Count == 0 ? 0 : advantage * advantage / (2 * gain * loss * Math.Abs(disputed.Count));
    }

    /// <summary>
    /// Steps and plateaus show as outcomes worse than the curve just below a level's best cut and better just above.
    /// The mean over the levels is steadier than any one; with few levels it is less so, but pooling has less to offer
    /// too.
    /// </summary>
    public static double EvidenceOfJumps(SmoothModel model, LevelDigest[] digests)
    {
        var sum = 0.0;
        var levels = 0;
        for (var level = 0; level < digests.Length; level++)
        {
            var strongest = 0.0;
            foreach (var (below, above) in digests[level].AroundCut)
                strongest = Math.Max(strongest, Surprise(model, level, below, -1) + Surprise(model, level, above, +1));
            sum += strongest;
            levels += digests[level].Groups.Count > 0 ? 1 : 0;
        }

        return (sum / levels) + (2 / Math.Sqrt(levels));
    }

    /// <summary>
    /// The log-likelihood ratio of a stretch's own rate to the curve's, if it departs in the given direction.
    /// </summary>
    private static double Surprise(SmoothModel model, int level, Stretch stretch, int direction)
    {
        var expected =
            (
                PortableMath.Logistic(model.LogOdds(level, stretch.LowX))
                + PortableMath.Logistic(model.LogOdds(level, stretch.HighX))
            ) / 2;
        return direction * (stretch.Tally.Positives - (stretch.Tally.Count * expected)) > 0
            ? stretch.OwnFit - LevelDigest.LogLikelihood(stretch.Tally, expected)
            : 0;
    }
}
