using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Learning.Pooling;
using Cutpoint.Core.Timing;
using static System.FormattableString;

namespace Cutpoint.Core.Watching;

/// <summary>A change in the chance of an outcome of 1 at the same h and b, among the mature cases.</summary>
public sealed class Drift
{
    /// <summary>
    /// The odds of a change at some time against none that it takes. Odds like these can be looked at every day: chance
    /// alone seldom ever takes them so high.
    /// </summary>
    private const double Odds = 150;

    /// <summary>In log-odds. Enough cases make any change sure, and a smaller one moves few decisions.</summary>
    private const double MinSize = 0.2;

    /// <summary>The standard errors by which an effect must have changed to be named.</summary>
    private const double Plain = 3;

    private const int PointsPerBand = 5;

    private readonly Split split;
    private readonly int levelCount;

    private Drift(Split split, int levelCount)
    {
        this.split = split;
        this.levelCount = levelCount;
    }

    /// <summary>About when it began.</summary>
    public DateOnly Since => DateOnly.FromDayNumber(Moment.DayOf(split.Since));

    /// <summary>Null unless chance explains the outcomes badly.</summary>
    public static Drift? In(Casebook cases)
    {
        Dictionary<int, Tally> all = [];
        foreach (var era in cases.Eras)
            AddTo(all, era);

        // Each split stands for the times between the middles of its two eras.
        Dictionary<int, Tally> after = [];
        List<(Split Split, double Evidence)> splits = [];
        double total = cases.Eras.Sum(era => era.Cases);
        for (var index = cases.Eras.Count - 1; index > 0; index--)
        {
            AddTo(after, cases.Eras[index]);
            var split = new Split(cases.Eras[index].First, after, all, cases.LevelCount);
            splits.Add(
                (split, split.Evidence + Math.Log((cases.Eras[index - 1].Cases + cases.Eras[index].Cases) / total / 2))
            );
        }

        if (splits.Sum(each => Math.Exp(each.Evidence)) < Odds)
            return null;
        var likeliest = splits.MaxBy(each => each.Split.Evidence).Split;
        return likeliest.Size < MinSize ? null : new Drift(likeliest, cases.LevelCount);
    }

    /// <summary>
    /// The utility per case that these rules lose, on cases like those with outcomes since the change, against a smooth
    /// curve of those outcomes alone.
    /// </summary>
    public double CostOf(Policy policy, Utility utility)
    {
        var groups = Enumerable.Range(0, levelCount).Select(_ => new List<Group>()).ToArray();
        foreach (var (band, outcomes) in split.After.Where(cell => cell.Value.Count > 0))
            groups[Band.LevelOf(band)].Add(new Group(Band.MiddleOf(band), outcomes.Count, outcomes.Positives));
        var curve = new SmoothModel(groups, PortableMath.LogOdds(utility.BreakEven), new HeavyTails());

        double LossAt(int level, double x)
        {
            var p = PortableMath.Logistic(curve.LogOdds(level, x));
            var advantage = ((double)utility.Gain * p) - ((double)utility.Loss * (1 - p));
            var b = Math.Max(0, PortableMath.ThresholdAt(x));
            return policy.Levels[level].Rule.Accepts(b) == advantage > 0 ? 0 : Math.Abs(advantage);
        }

        var lost = split.After.Sum(cell =>
            cell.Value.Count * Band.PointsIn(cell.Key, PointsPerBand).Average(x => LossAt(Band.LevelOf(cell.Key), x))
        );
        return lost / split.After.Values.Sum(outcomes => outcomes.Count);
    }

    /// <param name="deciding">The policy in use, which has not followed the change if it is pinned or has no adaptation.</param>
    public Finding ToFinding(Policy deciding, LearnerSettings settings, bool isPinned)
    {
        var what = Invariant(
            $"Since about {Since:O}, cases with the same h and b turn out otherwise than before: {string.Join("; ", Directions())}."
        );
        var restart = Invariant(
            $"If the change is real and lasting, set \"learnFrom\" to {Since:O}, which also ends this warning."
        );
        const string Check = "Check whether the model, its feed, the people or the reporting of outcomes changed then.";
        if (!isPinned && deciding.Adaptation is not null)
            return new Finding("drift", $"{what} The learner follows this by itself.", $"{Check} {restart}");

        var cases = settings.Feedback == FeedbackMode.Full ? "cases" : "cases like those acted on";
        var cost = Invariant(
            $"The {(isPinned ? "pinned rule" : "rule in use")} now loses about {Rounded(1000 * CostOf(deciding, settings.Utility)):#,0.######} in utility per 1,000 {cases}."
        );
        return new Finding(
            "drift",
            $"{what} {cost}",
            $"{Check} {restart} {(isPinned ? "Then review the pin." : "Or use the adaptive learner.")}"
        );
    }

    private static void AddTo(Dictionary<int, Tally> sums, Era era)
    {
        foreach (var (band, outcomes) in era.Outcomes)
            sums[band] = sums.GetValueOrDefault(band) + outcomes;
    }

    /// <summary>To two significant digits, which is all that it is good for.</summary>
    private static double Rounded(double value)
    {
        var unit = value > 0 ? Math.Pow(10, Math.Floor(Math.Log10(value)) - 1) : 1;
        return Math.Round(value / unit) * unit;
    }

    /// <summary>The effects that plainly changed, and at least the plainest.</summary>
    private IEnumerable<string> Directions()
    {
        var (mean, covariance, _) = split.Change;
        var rates = Invariant(
            $"{(double)split.Observed / split.Compared:0.#%} of {split.Compared:N0} where earlier cases like them had {split.Expected / split.Compared:0.#%}"
        );
        string[] sayings =
        [
            $"outcomes of 1 are {(mean[0] < 0 ? "rarer" : "more common")}, {rates}",
            mean[1] < 0
                ? "they rise less with the model's confidence, or fall with it"
                : "they rise more with the model's confidence",
            $"people's confidence counts for {(mean[2] < 0 ? "less" : "more")}",
        ];
        var sureness = sayings
            .Select((_, effect) => Math.Abs(mean[effect]) / Math.Sqrt(covariance.Diagonal[effect]))
            .ToList();
        return sayings.Where((_, effect) => sureness[effect] >= Math.Min(Plain, sureness.Max()));
    }
}
