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
)
{
    /// <summary>The share with the outcome 1, among those with an outcome. Null under selective feedback.</summary>
    public double? Rate { get; init; }
}

/// <summary>Builds a <see cref="TrialArm"/>. Enrol all its cases, and then score them.</summary>
internal sealed class ArmMeter(Sample sample)
{
    private readonly bool isSelective = sample.Settings.Feedback == FeedbackMode.Selective;

    // Its own, since one arm may be followed up better than the other.
    private readonly FollowUp followUp = new(sample.Calendar.Horizon?.Days ?? 0);

    private readonly Subjects subjects = new();
    private readonly ActionCounts actions = new();

    private long cases;
    private long withoutOutcome;

    public ArmMean Utility { get; } = new();

    /// <summary>Empty under selective feedback, where the arms differ in which cases have an outcome.</summary>
    public ArmMean Rate { get; } = new();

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
            Utility.Value
        )
        {
            Rate = Rate.Value,
        };

    public bool IsOneSided => actions.IsOneSided;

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
        AddUtility(each, weight);
        if (!isSelective)
            AddOutcome(each, weight);
    }

    private void AddUtility(in SampledCase each, double weight)
    {
        var possible = UtilityOf(each, action: null, y: null);
        Utility.Allow(possible.Least, possible.Most);

        var (least, most) = UtilityOf(each, each.Case.Action, each.Y);
        if (each.Case.Action is null || least < most)
            Utility.AddMissing(weight, least, most);
        else
            Utility.Add(each.Case.Subject, weight, least);
    }

    private void AddOutcome(in SampledCase each, double weight)
    {
        Rate.Allow(least: 0, most: 1);
        if (each.Scored is { } y)
            Rate.Add(each.Case.Subject, weight, y);
        else
            Rate.AddMissing(weight, least: 0, most: 1);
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
}
