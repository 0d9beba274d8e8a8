using System.Runtime.InteropServices;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Randomising;

/// <summary>One arm of a <see cref="Trial"/>.</summary>
/// <param name="Subjects">A case that names none is its own.</param>
/// <param name="Mature">Only these are compared, and the rest of the figures are of them.</param>
/// <param name="WithoutOutcome">Of those that should have one, lost ones included.</param>
/// <param name="ActedOn">The share among those with an action.</param>
/// <param name="Utility">Per case whose utility is known.</param>
public sealed record TrialArm(
    long Cases,
    long Subjects,
    long Mature,
    long WithoutAction,
    long WithoutOutcome,
    double? ActedOn,
    double? Utility
);

/// <summary>Builds a <see cref="TrialArm"/>. Enrol all its cases, and then score them.</summary>
internal sealed class ArmMeter(Sample sample)
{
    private readonly bool isSelective = sample.Settings.Feedback == FeedbackMode.Selective;

    // Its own, since one arm may be followed up better than the other.
    private readonly FollowUp followUp = new(sample.Calendar.Horizon?.Days ?? 0);

    private readonly Subjects subjects = new();
    private readonly ActionCounts actions = new();
    private readonly Dictionary<long, (double Sum, double Weight)> bySubject = [];
    private long cases;
    private long withoutOutcome;

    /// <summary>Of the cases that are their own subject.</summary>
    private Sums alone;

    private (double Weight, double Least, double Most) missing;
    private (double Least, double Most) range = (double.MaxValue, double.MinValue);

    /// <summary>The time of its first case.</summary>
    public long First { get; private set; } = long.MaxValue;

    public long Last { get; private set; } = long.MinValue;

    public TrialArm Result =>
        new(
            cases,
            subjects.Count ?? cases,
            Mature: actions.Cases,
            WithoutAction: actions.Unknown,
            withoutOutcome,
            ActedOn: actions.ShareActedOn,
            Utility: Known.Weight > 0 ? Mean : null
        );

    public double MissingShare => missing.Weight / (missing.Weight + Known.Weight);

    public bool IsOneSided => actions.IsOneSided;

    /// <summary>So many subjects of equal size would say as much.</summary>
    public double Units => Known.Weight * Known.Weight / Known.WeightSquares;

    /// <summary>
    /// Of the mean, with a subject's cases summed before they are squared. As in the <see cref="Scorer"/>, one more
    /// subject at each extreme keeps it honest on few.
    /// </summary>
    public double Variance
    {
        get
        {
            var (known, mean) = (Known, Mean);
            var squares = known.Squares - (2 * mean * known.Products) + (mean * mean * known.WeightSquares);
            var extremes = Math.Pow(range.Most - mean, 2) + Math.Pow(range.Least - mean, 2);
            return (squares / (known.Weight * known.Weight)) + (extremes / (Units * Units));
        }
    }

    private Sums Known => bySubject.Values.Aggregate(alone, (sums, each) => sums.With(each.Sum, each.Weight));

    private double Mean => Known.Sum / Known.Weight;

    public void Enrol(in SampledCase each)
    {
        cases++;
        subjects.Add(each.Case.Subject, each.Y);
        (First, Last) = (Math.Min(First, each.Case.DecidedAt), Math.Max(Last, each.Case.DecidedAt));
        followUp.Add(each.Case.ToDated(), sample.Calendar);
    }

    public void Score(in SampledCase each)
    {
        if (!each.IsMature)
            return;
        var action = each.Case.Action;
        actions.Add(advice: each.Case.Decision is true, action);
        withoutOutcome += each.Y is null && (!isSelective || action is true) ? 1 : 0;

        var weight = each.Y is null ? each.Weight : followUp.WeightOf(each.Case.ToDated().Delay);
        var (least, most) = UtilityOf(each, action, each.Y);
        var possible = UtilityOf(each, action: null, y: null);
        range = (Math.Min(range.Least, possible.Least), Math.Max(range.Most, possible.Most));

        if (action is null || least < most)
        {
            missing = (missing.Weight + weight, missing.Least + (weight * least), missing.Most + (weight * most));
        }
        else if (each.Case.Subject == Subjects.None)
        {
            alone = alone.With(weight * least, weight);
        }
        else
        {
            ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(bySubject, each.Case.Subject, out _);
            sum = (sum.Sum + (weight * least), sum.Weight + weight);
        }
    }

    /// <summary>Manski's bounds on the mean, for the missing cases beyond this share of the arm.</summary>
    public (double Least, double Most) Bounds(double atRandom)
    {
        if (missing.Weight == 0)
            return (Mean, Mean);
        var excess = (MissingShare - atRandom) / (1 - atRandom);
        double With(double ofMissing) => ((1 - excess) * Mean) + (excess * ofMissing / missing.Weight);
        return (With(missing.Least), With(missing.Most));
    }

    /// <summary>
    /// The least and the most that the case can have been worth. The whole table of utilities counts, since acting may
    /// change the outcome. Declining is worth 0 where it leaves no outcome, or the case has its own stakes or value.
    /// </summary>
    private (double Least, double Most) UtilityOf(in SampledCase each, bool? action, bool? y)
    {
        var utility = sample.Settings.Utility;
        var (gain, loss) = Observation.Of(each).RealisedOr(Payoffs.Of(utility.Stakes));
        var (ofZero, ofOne) =
            isSelective || sample.Stakes is not null
                ? (0, 0)
                : ((double)utility.TrueNegative, (double)utility.FalseNegative);

        double Of(bool acts, bool isOne) => isOne ? ofOne + (acts ? gain : 0) : ofZero - (acts ? loss : 0);
        ReadOnlySpan<double> corners =
        [
            Of(action ?? false, y ?? false),
            Of(action ?? false, y ?? true),
            Of(action ?? true, y ?? false),
            Of(action ?? true, y ?? true),
        ];
        return (
            Math.Min(Math.Min(corners[0], corners[1]), Math.Min(corners[2], corners[3])),
            Math.Max(Math.Max(corners[0], corners[1]), Math.Max(corners[2], corners[3]))
        );
    }

    /// <summary>Over subjects: of their utility, their weight, and the products of those two.</summary>
    private readonly record struct Sums(
        double Sum,
        double Weight,
        double Squares,
        double Products,
        double WeightSquares
    )
    {
        public Sums With(double sum, double weight) =>
            new(
                Sum + sum,
                Weight + weight,
                Squares + (sum * sum),
                Products + (sum * weight),
                WeightSquares + (weight * weight)
            );
    }
}
