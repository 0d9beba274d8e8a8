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
    private readonly Scorer[] scorers = Array.ConvertAll(Rules, _ => new Scorer(Stakes.Of(settings.Utility)));
    private readonly bool[] actsOnRefused = new bool[Rules.Length];
    private readonly Learner single = Learner.Create(1, new LearnerSettings(LearnerKind.Threshold, settings.Utility));
    private readonly Learner byLevel = Learner.Create(1, new LearnerSettings(LearnerKind.Threshold, settings.Utility));
    private readonly Scorer young = new(Stakes.Of(settings.Utility));
    private readonly Scorer againstPeople = new(Stakes.Of(settings.Utility));
    private readonly OverruleMeter overrules = new();
    private readonly GroupMeter groups = new(settings.Feedback == FeedbackMode.Selective);
    private readonly CurveMeter curve = new(levels, settings.Utility, seed: 0);
    private bool allHaveH = true;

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

    internal static LiveEvidence Judge(Sample sample, GroupTable groups)
    {
        var judge = new LiveJudge(sample.Levels, sample.Settings);
        foreach (var each in sample.Cases)
            judge.Add(each, groups.ValuesOf(each.Case.Groups));
        return judge.Result(sample.DesignEffect);
    }

    private void Add(in SampledCase each, IReadOnlyList<GroupValue> inGroups)
    {
        var (level, b, decision) = (each.Case.Level, each.Case.B, each.Case.Decision);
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
            AddDecided(each, decision.Value);
        if (each.Scored is not { } p)
            return;

        curve.Add(each.Case, each.Outcomes, p);
        single.Add(0, Inputs.Rounded(b), each.Outcomes);
        byLevel.Add(0, SimpleRules.ScoreOf(levels, level), each.Outcomes);
    }

    private LiveEvidence Result(double designEffect)
    {
        // The outcomes of the cases that it would have acted on are not all known.
        Standing? StandingOf(int rule) =>
            Standing.Of(Rules[rule], scorers[rule], isSelective, designEffect) is not { } standing ? null
            : isSelective && actsOnRefused[rule]
                ? standing with
                {
                    Rates = standing.Rates with { PositivePredictiveValue = null },
                }
            : standing;

        var standings = Enumerable
            .Range(0, Rules.Length)
            .Where(rule => allHaveH || Rules[rule] is not (SimpleRules.Person or SimpleRules.Average))
            .Select(StandingOf);
        var overruling = overrules.Result(designEffect);
        return new LiveEvidence(
            [.. standings.OfType<Standing>()],
            AgainstPeople: overruling is null ? null : againstPeople.Gain(designEffect),
            YoungAgainstModel: young.Gain(designEffect),
            overruling,
            groups.Results(designEffect),
            curve.Result(settings.Kind, designEffect)
        );
    }

    private void AddDecided(in SampledCase each, bool decision)
    {
        var (h, b, chance) = (each.Case.H, each.Case.B, each.Case.Probability);
        var model = b > settings.Utility.BreakEven;
        var observed = Observation.Of(each);
        overrules.Add(each, decision);
        if (!each.IsMature)
        {
            young.Add(decision, model, observed);
            return;
        }

        // Under selective feedback an action tends to be reported only with an outcome, which would hide those who
        // declined. There, a case without an outcome may not have been acted on, and one with an outcome was.
        if ((each.Case.Action ?? (isSelective ? each.Y is not null : null)) is { } done)
            againstPeople.Add(decision, done, observed);

        allHaveH &= h is not null;
        var wasDrawn = isSelective && chance is > 0 and < Millionths.One;
        for (var rule = 0; rule < Rules.Length; rule++)
        {
            var acts = Rules[rule] switch
            {
                Standing.Cutpoint => decision,
                SimpleRules.OneThreshold => single.RuleFor(0).Accepts(Inputs.Rounded(b)),
                SimpleRules.Level => byLevel.RuleFor(0).Accepts(SimpleRules.ScoreOf(levels, each.Case.Level)),
                var simple => SimpleRules.Decides(simple, h, b, settings.Utility.BreakEven),
            };
            actsOnRefused[rule] |= acts && !decision;
            if (wasDrawn && !decision)
                scorers[rule].AddRefused(acts, model, chance, observed);
            else
                scorers[rule].Add(acts, model, observed);
            if (wasDrawn && decision)
            {
                scorers[rule]
                    .AddExplored(GainMeter.SignOf(acts && Rules[rule] != Standing.Cutpoint, model), chance, observed);
            }
        }
    }
}
