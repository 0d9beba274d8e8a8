using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Learning.Censoring;
using Cutpoint.Core.Learning.Regression;
using Cutpoint.Core.Numerics;
using Cutpoint.Core.Timing;
using static System.FormattableString;

namespace Cutpoint.Core.Watching;

/// <summary>
/// Concept drift, found by a Bayesian change-point test: a change in the chance of an outcome of 1 at the same h and b,
/// among the mature cases.
/// <code>
/// Bayes factor = Σ over change points of prior × that point's Bayes factor
/// </code>
/// </summary>
public sealed class Drift
{
    internal const string Code = "drift";
    private const string Check =
        "Check whether the model, its feed, the people or the reporting of outcomes changed then.";

    /// <summary>Chance alone seldom ever takes a Bayes factor so high, so the test can be repeated every day.</summary>
    private const double MinBayesFactor = 150;

    /// <summary>In log-odds. Enough cases make any change sure, and a smaller one moves few decisions.</summary>
    private const double MinSize = 0.2;

    /// <summary>The standard errors by which an effect must have changed to be named.</summary>
    private const double MinZScore = 3;

    private const int PointsPerBand = 5;

    private readonly ChangePoint changePoint;
    private readonly int levelCount;
    private readonly bool isWithoutH;

    private Drift(ChangePoint changePoint, int levelCount, bool isWithoutH)
    {
        this.isWithoutH = isWithoutH;
        this.changePoint = changePoint;
        this.levelCount = levelCount;
    }

    /// <summary>About when it began.</summary>
    public DateOnly Since => DateOnly.FromDayNumber(Moment.DayOf(changePoint.Since));

    private string Alike =>
        isWithoutH
            ? $"cases without {Slots.Of("h", "h")} and with the same score"
            : $"cases with the same {Slots.Of("both", "h and b")}";

    private string Change =>
        Invariant(
            $"Since about {Since:O}, {Alike} turn out differently than before: {string.Join("; ", Directions())}."
        );

    /// <summary>Null unless chance explains the outcomes badly.</summary>
    public static Drift? In(Casebook cases) => In(cases, designEffect: 1);

    /// <param name="designEffect">Of the cases' <see cref="Subjects"/>.</param>
    internal static Drift? In(Casebook cases, double designEffect) =>
        Find(cases, designEffect, isWithoutH: false) ?? Find(cases.WithoutH!, designEffect, isWithoutH: true);

    private static Drift? Find(Casebook cases, double designEffect, bool isWithoutH)
    {
        var delays = new DelayEstimator(cases.Timeline, allowsForLag: true);
        var buckets = cases.Timeline.Mature.All[..delays.Finished];
        var outcomes = buckets.ConvertAll(bucket => OutcomesOf(bucket, delays).ToList());
        Dictionary<int, Tally> all = [];
        foreach (var some in outcomes)
            AddTo(all, some);

        // Each candidate stands for the times between the middles of its two buckets.
        Dictionary<int, Tally> after = [];
        List<(ChangePoint ChangePoint, double LogBayesFactor)> candidates = [];
        double total = buckets.Sum(bucket => bucket.Cases);
        for (var index = buckets.Count - 1; index > 0; index--)
        {
            AddTo(after, outcomes[index]);
            var changePoint = new ChangePoint(buckets[index].First, after, all, cases.LevelCount, designEffect);
            candidates.Add(
                (
                    changePoint,
                    changePoint.LogBayesFactor + Math.Log((buckets[index - 1].Cases + buckets[index].Cases) / total / 2)
                )
            );
        }

        if (candidates.Sum(each => Math.Exp(each.LogBayesFactor)) < MinBayesFactor)
            return null;
        var likeliest = candidates.MaxBy(each => each.ChangePoint.LogBayesFactor).ChangePoint;
        return likeliest.Size < MinSize ? null : new Drift(likeliest, cases.LevelCount, isWithoutH);
    }

    /// <summary>
    /// The utility per case that these rules lose, on cases like those with outcomes since the change, against a logistic
    /// model of those outcomes alone.
    /// </summary>
    public double CostOf(Policy policy, Utility utility)
    {
        var groups = Enumerable.Range(0, levelCount).Select(_ => new List<BinomialGroup>()).ToArray();
        foreach (var (band, outcomes) in changePoint.After.Where(cell => cell.Value.Count > 0))
            groups[Band.LevelOf(band)].Add(new BinomialGroup(Band.MiddleOf(band), outcomes.Count, outcomes.Positives));
        var curve = new LogisticModel(groups, PortableMath.LogOdds(utility.BreakEven), new CauchyPrior());

        double LossAt(int level, double x)
        {
            var p = PortableMath.Logistic(curve.LogOdds(level, x));
            var advantage = ((double)utility.Gain * p) - ((double)utility.Loss * (1 - p));
            var b = Math.Max(0, PortableMath.ThresholdAt(x));
            var rule = isWithoutH ? policy.RuleFor(Levels.WithoutH, stakes: default) : policy.Levels[level].Rule;
            return rule.Accepts(b) == advantage > 0 ? 0 : Math.Abs(advantage);
        }

        var lost = changePoint.After.Sum(cell =>
            cell.Value.Count * Band.PointsIn(cell.Key, PointsPerBand).Average(x => LossAt(Band.LevelOf(cell.Key), x))
        );
        return lost / changePoint.After.Values.Sum(outcomes => outcomes.Count);
    }

    /// <param name="deciding">The policy in use, which has not followed the change if it is pinned or has no adaptation.</param>
    public Finding ToFinding(Policy deciding, LearnerSettings settings, bool isPinned)
    {
        var restart = Invariant(
            $"If the model is a new one, {Slots.SwitchingModel}. For any other change that is real and lasting, set {Slots.LearnFrom} to {Since:O}, which also ends this warning."
        );
        if (!isPinned && deciding.Adaptation is not null)
            return new Finding(Code, $"{Change} The learner follows this by itself.", $"{Check} {restart}");

        var cases = settings.Feedback == FeedbackMode.Full ? "cases" : $"cases like those {Slots.ActedOn}";
        var cost = Invariant(
            $"The {(isPinned ? "pinned rule" : "rule in use")} now loses about {Rounded(1000 * CostOf(deciding, settings.Utility)):#,0.######} in utility per 1,000 {cases}."
        );
        return new Finding(
            Code,
            $"{Change} {cost}",
            $"{Check} {restart} {(isPinned ? "Then review the pin." : "Or use the adaptive learner.")}"
        );
    }

    /// <summary>For the cases of a file, which no rule is deciding.</summary>
    internal Finding InFile() =>
        new(
            Code,
            Change,
            Invariant(
                $"{Check} The adaptive learner follows such a change. To learn only from the later cases, set {Slots.LearnFrom} to {Since:O}."
            )
        );

    /// <summary>Without the lost cases, a stretch in which more were lost would pass for a change.</summary>
    private static IEnumerable<(int Band, Tally Outcomes)> OutcomesOf(TimeBucket bucket, DelayEstimator delays)
    {
        foreach (var (band, outcomes) in bucket.Outcomes)
            yield return (band, outcomes);

        var whole = new Resampler();
        foreach (
            var (band, (_, count, ones)) in LostCases
                .AsOutcomes([bucket.Lost], delays, model: null)
                .OrderBy(part => part.Key)
        )
        {
            yield return (band, new Tally(whole.CountOf(count - ones, y: false), whole.CountOf(ones, y: true)));
        }
    }

    private static void AddTo(Dictionary<int, Tally> sums, List<(int Band, Tally Outcomes)> more)
    {
        foreach (var (band, outcomes) in more)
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
        var (mean, covariance, _) = changePoint.Change;
        var rates = Invariant(
            $"{Figures.Percent((double)changePoint.Observed / changePoint.Compared, 1)} of {changePoint.Compared:N0} where earlier cases like them had {Figures.Percent(changePoint.Expected / changePoint.Compared, 1)}"
        );
        string[] descriptions =
        [
            $"outcomes {Slots.OfOutcome(true)} are {(mean[0] < 0 ? "rarer" : "more common")}, {rates}",
            mean[1] < 0
                ? "they rise less with the model's confidence, or fall with it"
                : "they rise more with the model's confidence",
            $"{Slots.Of("h", "people's confidence")} counts for {(mean[2] < 0 ? "less" : "more")}",
        ];
        var zScores = descriptions
            .Select((_, effect) => Math.Abs(mean[effect]) / Math.Sqrt(covariance.Diagonal[effect]))
            .ToList();
        return descriptions.Where((_, effect) => zScores[effect] >= Math.Min(MinZScore, zScores.Max()));
    }
}
