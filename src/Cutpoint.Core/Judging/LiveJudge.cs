using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Judging;

/// <summary>
/// An accumulator that builds a <see cref="LiveEvidence"/> from cases in the order of time, without holding them.
/// </summary>
public sealed class LiveJudge(Levels levels, LearnerSettings settings)
{
    private readonly AdviceJudge ofAdvice = new(levels, settings);
    private readonly ActionJudge ofActions = new(settings.Utility);
    private readonly AdviceByGroup byGroup = new(settings, new GroupMeter(settings.Feedback == FeedbackMode.Selective));
    private readonly LearnerJudge ofLearner = new(levels, settings);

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
        var counted = new SampledCase(recorded, each.Y, each.IsMature, Weight: 1, outcomes);
        ofAdvice.Add(counted);
        ofActions.Add(counted);
        byGroup.Add(counted, inGroups);
        ofLearner.Add(counted);
    }

    public LiveEvidence Result()
    {
        var evidence = ofAdvice.Result(designEffect: 1);
        evidence = ofActions.Result(designEffect: 1).AddTo(evidence);
        evidence = ofLearner.Result(designEffect: 1).AddTo(evidence);
        return evidence with { Groups = byGroup.Results(designEffect: 1) };
    }
}
