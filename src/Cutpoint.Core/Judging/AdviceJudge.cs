using System.Runtime.InteropServices;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Watching;

namespace Cutpoint.Core.Judging;

/// <summary>
/// Scores the advice that was really given, from cases in the order of time. The baselines that learn decide each case
/// from the outcomes before it.
/// </summary>
internal sealed class AdviceJudge(Levels levels, LearnerSettings settings) : IMeter<AdviceJudge>
{
    private readonly bool isSelective = settings.Feedback == FeedbackMode.Selective;
    private readonly StandingMeter standings = new(settings.Utility, settings.Feedback == FeedbackMode.Selective);
    private readonly Dictionary<int, RunningThreshold> singleByModel = [];
    private readonly RunningThreshold byLevel = new(settings.Utility);
    private readonly Scorer young = new(settings.Utility);
    private readonly Scorer againstPeople = new(settings.Utility);
    private bool hasH;
    private bool hasActions;
    private bool isNumeric = true;

    public static AdviceJudge For(Sample sample) => new(sample.Levels, sample.Settings);

    public static LiveEvidence Of(Sample sample) => sample.Meters.Filled<AdviceJudge>().Result(sample.DesignEffect);

    public void Add(in SampledCase each)
    {
        var single = CollectionsMarshal.GetValueRefOrAddDefault(singleByModel, each.Case.Model, out _) ??= new(
            settings.Utility
        );
        var rounded = Inputs.Rounded(each.Case.B);
        var ofLevel = SimpleRules.ScoreOf(levels, each.Case.Level, rounded);
        if (each.Case.Decision is { } decision)
        {
            AddDecided(each, decision);
            if (each.IsMature)
            {
                var stakes = each.Case.Stakes;
                AddStandings(each, single.Accepts(rounded, stakes), byLevel.Accepts(ofLevel, stakes));
            }
        }

        if (!each.IsScored)
            return;

        single.Add(rounded, each.Outcomes);
        byLevel.Add(ofLevel, each.Outcomes);
    }

    /// <summary>Without the parts that other meters add.</summary>
    public LiveEvidence Result(double designEffect)
    {
        // The released order has the cut on the level last.
        var baselines = SimpleRules.Possible(hasH, isNumeric).OrderBy(rule => rule == SimpleRules.Level);
        return new LiveEvidence(
            standings.Results(Standing.Cutpoint, baselines, designEffect),
            AgainstPeople: hasActions ? againstPeople.Gain(designEffect) : null,
            YoungAgainstModel: young.Gain(designEffect),
            Overruling: null,
            Groups: [],
            DecisionCurve: null
        )
        {
            CasesNeeded = standings.Own.CasesNeeded(designEffect),
        };
    }

    private void AddDecided(in SampledCase each, bool decision)
    {
        var model = each.Case.B > settings.Utility.BreakEvenAt(each.Case.Stakes);
        var observed = Observation.Of(each);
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
    }

    private void AddStandings(in SampledCase each, bool oneThreshold, bool level)
    {
        hasH |= each.Case.HasH;
        isNumeric &= each.Case.H is not null || !each.Case.HasH;
        var breakEven = settings.Utility.BreakEvenAt(each.Case.Stakes);
        var acting = StandingMeter.ActingOn(each.Case, breakEven, own: each.Case.Decision is true, oneThreshold, level);
        standings.Add(acting, Observation.Of(each), Draw.Of(each.Case, isSelective));
    }
}
