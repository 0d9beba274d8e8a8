using System.Runtime.InteropServices;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Watching;

namespace Cutpoint.Core.Judging;

/// <summary>
/// An accumulator that builds a <see cref="LiveEvidence"/> from cases in the order of time, without holding them.
/// </summary>
public sealed class LiveJudge(Levels levels, LearnerSettings settings)
{
    /// <summary>With fewer outcomes of chances that were really given, cross-validation says more.</summary>
    private const int MinGivenChances = 200;

    private static readonly string[] Rules =
    [
        Standing.Cutpoint,
        SimpleRules.Model,
        SimpleRules.Person,
        SimpleRules.Average,
        SimpleRules.OneThreshold,
        SimpleRules.All,
        SimpleRules.None,
        SimpleRules.Level,
    ];

    private readonly bool isSelective = settings.Feedback == FeedbackMode.Selective;
    private readonly Scorer[] scorers = Array.ConvertAll(Rules, _ => new Scorer(settings.Utility));
    private readonly bool[] actsOnRefused = new bool[Rules.Length];
    private readonly Dictionary<int, Learner> singleByModel = [];
    private readonly Learner byLevel = Learner.Create(1, new LearnerSettings(LearnerKind.Threshold, settings.Utility));
    private readonly Scorer young = new(settings.Utility);
    private readonly Scorer againstPeople = new(settings.Utility);
    private readonly OverruleMeter overrules = new();
    private readonly ActionMeter shown = new(settings.Utility);
    private readonly ActionMeter withheld = new(settings.Utility);
    private readonly GroupMeter groups = new(settings.Feedback == FeedbackMode.Selective);
    private readonly CurveMeter curve = new(levels, settings.Utility, seed: 0);
    private readonly ChanceMeter chances = new(isCrossValidated: false);
    private bool hasH;
    private bool hasActions;
    private bool isNumeric = true;

    private GroupGains? GroupGains { get; init; }

    public void Add(in RecordedCase each, IReadOnlyList<GroupValue> inGroups)
    {
        var recorded = new Case
        {
            Level = each.Level,
            H = each.H,
            B = each.B,
            Decision = each.Decision,
            Probability = each.Probability,
            Action = each.Action,
        };
        var outcomes = each is { IsMature: true, Y: { } y } ? Tally.Of(y) : default;
        Add(new SampledCase(recorded, each.Y, each.IsMature, Weight: 1, outcomes), inGroups);
    }

    public LiveEvidence Result() => Result(designEffect: 1);

    /// <summary>With the folds of its decision curve.</summary>
    internal static (LiveEvidence Evidence, CrossValidation Folds) Judge(Sample sample, GroupTable groups)
    {
        var judge = new LiveJudge(sample.Levels, sample.Settings)
        {
            GroupGains = sample.Stakes is null ? null : new GroupGains(sample.Settings.Utility, groups.All),
        };
        foreach (ref readonly var each in sample.Cases)
            judge.Add(each, groups.ValuesOf(each.Case.Groups));
        return (judge.Result(sample.DesignEffect), judge.curve.Folds);
    }

    private void Add(in SampledCase each, IReadOnlyList<GroupValue> inGroups)
    {
        var (b, decision) = (each.Case.B, each.Case.Decision);
        groups.Add(
            inGroups,
            decision is { } acted ? (acted ? 1 : 0) : null,
            b,
            Observation.Of(each) with
            {
                P = each.Scored,
            }
        );
        if (decision is not null)
            AddDecided(each, decision.Value, inGroups);
        if (each.Scored is not { } p)
            return;

        if (each.Case.Chance is { } chance)
            chances.Add(chance, b, each.Outcomes);
        curve.Add(each.Case, each.Outcomes, p);
        SingleFor(each.Case).Add(0, Inputs.Rounded(b), each.Outcomes);
        byLevel.Add(0, ScoreOfLevel(each.Case), each.Outcomes);
    }

    private Learner SingleFor(in Case each) =>
        CollectionsMarshal.GetValueRefOrAddDefault(singleByModel, each.Model, out _) ??= Learner.Create(
            1,
            new LearnerSettings(LearnerKind.Threshold, settings.Utility)
        );

    private int ScoreOfLevel(in Case each) => SimpleRules.ScoreOf(levels, each.Level, Inputs.Rounded(each.B));

    private LiveEvidence Result(double designEffect)
    {
        // The outcomes of the cases that it would have acted on are not all known.
        Standing? StandingOf(int rule) =>
            Standing.Of(Rules[rule], scorers[rule], isSelective, designEffect) is not { } standing ? null
            : isSelective && actsOnRefused[rule]
                ? standing with
                {
                    Rates = standing.Rates with { PositivePredictiveValue = null },
                    Earned = null,
                }
            : standing;

        var standings = Enumerable
            .Range(0, Rules.Length)
            .Where(rule =>
                Rules[rule] == Standing.Cutpoint || SimpleRules.Possible(hasH, isNumeric).Contains(Rules[rule])
            )
            .Select(StandingOf);

        var byGroup = groups.Results(designEffect);
        return new LiveEvidence(
            [.. standings.OfType<Standing>()],
            AgainstPeople: hasActions ? againstPeople.Gain(designEffect) : null,
            YoungAgainstModel: young.Gain(designEffect),
            overrules.Result(designEffect),
            GroupGains?.AddTo(byGroup, designEffect) ?? byGroup,
            curve.Result(settings.Kind, designEffect)
        )
        {
            Chance =
                chances.Cases >= MinGivenChances
                    ? chances.Result(designEffect)
                    : curve.Chances(settings.Kind, designEffect),
            CasesNeeded = scorers[0].CasesNeeded(designEffect),
            Actions = shown.Result(designEffect),
            Withheld = withheld.Result(designEffect),
        };
    }

    private void AddDecided(in SampledCase each, bool decision, IReadOnlyList<GroupValue> inGroups)
    {
        var (h, b, chance) = (each.Case.H, each.Case.B, each.Case.Probability);
        var stakes = each.Case.Stakes;
        var breakEven = settings.Utility.BreakEvenAt(stakes);
        var model = b > breakEven;
        var observed = Observation.Of(each);
        overrules.Add(each, decision);
        (each.Case.IsWithheld ? withheld : shown).Add(each, decision);
        hasActions |= each.Case.Action is not null;
        if (!each.IsMature)
        {
            young.Add(decision, model, observed);
            return;
        }

        // Under selective feedback an action tends to be reported only with an outcome, which would hide those who
        // declined. There, a case without an outcome may not have been acted on, and one with an outcome was.
        if ((each.Case.Action ?? (isSelective ? each.Y is not null : null)) is { } done)
            againstPeople.Add(decision, done, observed);

        hasH |= each.Case.HasH;
        isNumeric &= h is not null || !each.Case.HasH;
        var wasDrawn = isSelective && chance is > 0 and < Millionths.One;
        void Score(Scorer scorer, bool acts, bool actsUnlessExplored)
        {
            if (wasDrawn && !decision)
                scorer.AddRefused(acts, model, chance, observed);
            else
                scorer.Add(acts, model, observed);
            if (wasDrawn && decision)
                scorer.AddExplored(GainMeter.SignOf(actsUnlessExplored, model), chance, observed);
        }

        if (GroupGains is not null)
        {
            foreach (var scorer in GroupGains.ScorersOf(inGroups))
                Score(scorer, decision, actsUnlessExplored: false);
        }

        // In the order of Rules.
        ReadOnlySpan<bool> acts =
        [
            decision,
            model,
            SimpleRules.Decides(SimpleRules.Person, h, b, breakEven),
            SimpleRules.Decides(SimpleRules.Average, h, b, breakEven),
            SingleFor(each.Case).RuleFor(0, stakes).Accepts(Inputs.Rounded(b)),
            true,
            false,
            byLevel.RuleFor(0, stakes).Accepts(ScoreOfLevel(each.Case)),
        ];
        for (var rule = 0; rule < Rules.Length; rule++)
        {
            actsOnRefused[rule] |= acts[rule] & !decision;
            Score(scorers[rule], acts[rule], actsUnlessExplored: acts[rule] & (rule > 0));
        }
    }
}
