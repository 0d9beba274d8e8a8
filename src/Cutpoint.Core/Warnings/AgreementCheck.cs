using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Numerics;
using Cutpoint.Core.Sampling;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Cutpoint.Core.Warnings;

/// <summary>A lender's outcomes take years, so until then only people's confidence can show that a score is reversed.</summary>
internal static class AgreementCheck
{
    public const string Code = "confidences_opposed";

    private const int MinCases = 30;

    /// <summary>So many outcomes show which of the two is wrong, if either is.</summary>
    private const int EnoughOutcomes = 200;

    private const double MaxCorrelation = -0.1;
    private const double StandardErrors = 3;

    public static Finding? Warning(Sample sample)
    {
        var independent = sample.WithH / sample.DesignEffectOfSubjects;
        if (independent < MinCases || sample.Scored >= EnoughOutcomes * sample.DesignEffect)
            return null;

        var answered = sample.Cases.Select(each => each.Case).Where(each => each.HasH);
        var correlation = Correlation.Pearson(
            answered.Select(each =>
                PortableMath.LogOdds(each.H ?? SimpleRules.ScoreOf(sample.Levels, each.Level, each.B))
            ),
            answered.Select(each => PortableMath.LogOdds(each.B))
        );

        // By Fisher's transformation. Where either never varies there is no correlation, and so no warning.
        var highest = Math.Tanh(Math.Atanh(Math.Max(-1, correlation)) + (StandardErrors / Math.Sqrt(independent - 3)));
        return highest < MaxCorrelation
            ? new Finding(
                Code,
                Invariant(
                    $"The model's confidence falls as {Slots.Of("h", "people's confidence")} rises: their correlation is {correlation:0.00} on {sample.WithH:N0} cases. There are too few outcomes yet to say which is the wrong way round."
                ),
                $"Check that both are the chance of outcome {Slots.Outcome(true)}, and that the levels run from least to most confident of it."
            )
            : null;
    }
}
