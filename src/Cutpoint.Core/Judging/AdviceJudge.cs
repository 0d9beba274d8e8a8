using System.Runtime.InteropServices;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Watching;

namespace Cutpoint.Core.Judging;

/// <summary>
/// Scores the advice that was really given, from cases in the order of time. The baselines that learn decide each case
/// from the outcomes before it.
/// </summary>
internal sealed class AdviceJudge(Levels levels, LearnerSettings settings, GroupMeter? groups)
{
    private readonly bool isSelective = settings.Feedback == FeedbackMode.Selective;
    private readonly StandingMeter standings = new(settings.Utility, settings.Feedback == FeedbackMode.Selective);
    private readonly Dictionary<int, Learner> singleByModel = [];
    private readonly Learner byLevel = Learner.Create(1, new LearnerSettings(LearnerKind.Threshold, settings.Utility));
    private readonly Scorer young = new(settings.Utility);
    private readonly Scorer againstPeople = new(settings.Utility);
    private readonly OverruleMeter overrules = new();
    private readonly ActionMeter shown = new(settings.Utility);
    private readonly ActionMeter withheld = new(settings.Utility);
    private bool hasH;
    private bool hasActions;
    private bool isNumeric = true;

    public static LiveEvidence Judge(Sample sample, GroupTable values)
    {
        var groups = GroupMeter.For(sample, values, isSelective: sample.Settings.Feedback == FeedbackMode.Selective);
        var judge = new AdviceJudge(sample.Levels, sample.Settings, groups);
        foreach (ref readonly var each in sample.Cases)
            judge.Add(each, values.ValuesOf(each.Case.Groups));
        return judge.Result(sample.DesignEffect);
    }

    public void Add(in SampledCase each, IReadOnlyList<GroupValue> inGroups)
    {
        var (b, decision) = (each.Case.B, each.Case.Decision);
        var acted = decision is { } decided ? (decided ? 1 : 0) : (double?)null;
        groups?.Add(inGroups, acted, b, Observation.Of(each) with { P = each.Scored });
        if (decision is not null)
            AddDecided(each, decision.Value, inGroups);
        if (!each.IsScored)
            return;

        SingleFor(each.Case).Add(0, Inputs.Rounded(b), each.Outcomes);
        byLevel.Add(0, ScoreOfLevel(each.Case), each.Outcomes);
    }

    /// <summary>Without the parts that a <see cref="LearnerJudge"/> adds.</summary>
    public LiveEvidence Result(double designEffect)
    {
        // The released order has the cut on the level last.
        var baselines = SimpleRules.Possible(hasH, isNumeric).OrderBy(rule => rule == SimpleRules.Level);
        return new LiveEvidence(
            standings.Results(Standing.Cutpoint, baselines, designEffect),
            AgainstPeople: hasActions ? againstPeople.Gain(designEffect) : null,
            YoungAgainstModel: young.Gain(designEffect),
            overrules.Result(designEffect),
            groups?.Results(designEffect) ?? [],
            DecisionCurve: null
        )
        {
            CasesNeeded = standings.Own.CasesNeeded(designEffect),
            Actions = shown.Result(designEffect),
            Withheld = withheld.Result(designEffect),
        };
    }

    private Learner SingleFor(in Case each) =>
        CollectionsMarshal.GetValueRefOrAddDefault(singleByModel, each.Model, out _) ??= Learner.Create(
            1,
            new LearnerSettings(LearnerKind.Threshold, settings.Utility)
        );

    private int ScoreOfLevel(in Case each) => SimpleRules.ScoreOf(levels, each.Level, Inputs.Rounded(each.B));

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
        Draw? draw = isSelective && chance is > 0 and < Millionths.One ? new Draw(chance, WasExplored: decision) : null;
        var acting = StandingMeter.ActingOn(
            each.Case,
            breakEven,
            own: decision,
            oneThreshold: SingleFor(each.Case).Accepts(level: 0, Inputs.Rounded(b), stakes),
            level: byLevel.Accepts(level: 0, ScoreOfLevel(each.Case), stakes)
        );
        standings.Add(acting, observed, draw);
        foreach (var scorer in groups?.ScorersOf(inGroups) ?? [])
            scorer.Add(decision, ifRefused: false, model, draw, observed);
    }
}
