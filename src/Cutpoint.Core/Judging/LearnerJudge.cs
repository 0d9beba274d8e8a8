using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Judging;

/// <summary>How a learner does on cases that it has not learned from.</summary>
internal sealed record LearnerEvidence(DecisionCurve? Curve, ChanceCalibration? Chance)
{
    public LiveEvidence AddTo(LiveEvidence ofAdvice) => ofAdvice with { DecisionCurve = Curve, Chance = Chance };
}

/// <summary>Builds a <see cref="LearnerEvidence"/> from all scored cases, imported ones included.</summary>
internal sealed class LearnerJudge(Levels levels, LearnerSettings settings) : IMeter<LearnerJudge>
{
    /// <summary>With fewer outcomes of chances that were really given, cross-validation says more.</summary>
    private const int MinGivenChances = 200;

    private readonly CurveMeter curve = new(levels, settings.Utility, seed: 0);
    private readonly ChanceMeter chances = new(isCrossValidated: false);

    public CrossValidation Folds => curve.Folds;

    public static LearnerJudge For(Sample sample) => new(sample.Levels, sample.Settings);

    public void Add(in SampledCase each)
    {
        if (each.Scored is not { } p)
            return;

        curve.Add(each.Case, each.Outcomes, p);
        if (each.Case.Chance is { } chance)
            chances.Add(chance, each.Case.B, each.Outcomes);
    }

    public LearnerEvidence Result(double designEffect) =>
        new(
            curve.Result(settings.Kind, designEffect),
            chances.Cases >= MinGivenChances ? chances.Result(designEffect) : curve.Chances(settings.Kind, designEffect)
        );
}
