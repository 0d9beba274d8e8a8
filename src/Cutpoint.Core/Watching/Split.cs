using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning.Adapting;
using Cutpoint.Core.Timing;
using static Cutpoint.Core.Learning.Pooling.Matrix4;
using Vector4D = System.Runtime.Intrinsics.Vector256<double>;

namespace Cutpoint.Core.Watching;

/// <summary>
/// The outcomes from one time on, against all before it. Like is compared only with like, in the same level and band of
/// b, as in Mantel and Haenszel's test; so no curve can be wrong, and another mix of cases shows nothing.
/// </summary>
internal sealed class Split
{
    private readonly List<(double Level, double X, Reading Reading)> strata = [];

    /// <param name="since">A <see cref="Moment"/>.</param>
    public Split(long since, Dictionary<int, Tally> after, Dictionary<int, Tally> all, int levelCount)
    {
        Since = since;
        After = new Dictionary<int, Tally>(after);
        foreach (var (band, later) in after)
        {
            var earlier = all[band] - later;
            if (later.Count == 0 || earlier.Count == 0)
                continue;

            double count = all[band].Count;
            var rate = all[band].Positives / count;
            var variance = later.Count * (double)earlier.Count * rate * (1 - rate) / (count - 1);
            var position = levelCount == 1 ? 0 : (2.0 * Band.LevelOf(band) / (levelCount - 1)) - 1;
            strata.Add((position, Band.MiddleOf(band), new Reading(later.Positives - (later.Count * rate), variance)));

            Compared += later.Count;
            Observed += later.Positives;
            Expected += later.Count * (double)earlier.Positives / earlier.Count;
        }

        Change = LikelihoodOfChange().Solve();
    }

    public long Since { get; }

    /// <summary>The later outcomes by <see cref="Band"/>.</summary>
    public Dictionary<int, Tally> After { get; }

    /// <summary>How many of the later outcomes have earlier ones like them.</summary>
    public long Compared { get; }

    /// <summary>The outcomes of 1 among those, and how many the earlier ones would lead one to expect.</summary>
    public long Observed { get; }

    public double Expected { get; }

    /// <summary>
    /// In the overall rate, the slope along b and the trend over the levels; with its evidence against none.
    /// </summary>
    public Estimated Change { get; }

    /// <summary>The change in the log-odds of a typical case: the root of its mean square.</summary>
    public double Size
    {
        get
        {
            var information = LikelihoodOfChange().Information;
            return Math.Sqrt(Dot(Change.Mean, information * Change.Mean) / information.Row0[0]);
        }
    }

    private Likelihood LikelihoodOfChange()
    {
        var weight = strata.Sum(stratum => stratum.Reading.Information);
        if (weight == 0)
            return default;

        var usualX = strata.Sum(stratum => stratum.Reading.Information * stratum.X) / weight;
        var usualLevel = strata.Sum(stratum => stratum.Reading.Information * stratum.Level) / weight;
        Vector4D FeaturesOf(double level, double x) => Vector(1, x - usualX, level - usualLevel, 0);

        return strata.Aggregate(default(Likelihood), (sum, stratum) =>
            sum.With(stratum.Reading, FeaturesOf(stratum.Level, stratum.X))
        );
    }
}
