using Cutpoint.Core.Learning.Regression;
using Cutpoint.Core.Numerics;
using static Cutpoint.Core.Numerics.Matrix4;
using Vector4D = System.Runtime.Intrinsics.Vector256<double>;

namespace Cutpoint.Core.Learning.StateSpace;

/// <summary>The likelihood of the effects in one period.</summary>
/// <param name="Cases">Time is measured in cases, so that no rate of change per day has to be chosen.</param>
/// <param name="Start">A <see cref="Timing.Moment"/>.</param>
internal readonly record struct TimeStep(QuadraticLikelihood Likelihood, double Cases, long Start);

/// <summary>
/// Bayesian model averaging over hypotheses of drift in the shift, slope and trend: none, a random walk with one of
/// several variances, or one change point between two time steps.
/// <code>
/// P(k | data) ∝ prior[k] × marginal likelihood[k]
/// change = Σ P(k | data) × (present effects under k − effects under no drift)
/// </code>
/// </summary>
internal sealed class DriftModelAverage
{
    // Prior odds against no drift, for each set of effects. The hazard is per case.
    private const double RandomWalkPrior = 0.005;
    private const double ChangePointHazard = 1e-6;
    private const double MaxCasesPerChangePoint = 5000;
    private const double ChangePointVariance = 0.6;

    /// <summary>The process noise per case.</summary>
    private static readonly double[] RandomWalkVariances = [3e-6, 2e-5, 1.2e-4, 7e-4];

    private static readonly Vector4D Shift = Vector(1, 0, 0, 0);
    private static readonly Vector4D Slope = Vector(0, 1, 0, 0);
    private static readonly Vector4D Trend = Vector(0, 0, 1, 0);

    /// <summary>The sets of effects that may drift together.</summary>
    private static readonly Vector4D[][] DriftingEffects =
    [
        [Shift],
        [Slope],
        [Trend],
        [Shift, Slope, Trend],
    ];

    /// <param name="leftOut">Of outcomes that the stationary fit has, and that should not count.</param>
    public DriftModelAverage(ReadOnlySpan<TimeStep> steps, in QuadraticLikelihood leftOut)
    {
        QuadraticLikelihood all = default;
        foreach (ref readonly var step in steps)
            all += step.Likelihood;

        var stationary = all.Posterior();
        var hypotheses = new List<GaussianPosterior>(
            DriftingEffects.Length * (RandomWalkVariances.Length + steps.Length)
        );
        var likeliestChangePoint = double.MinValue;
        foreach (var effects in DriftingEffects)
        {
            foreach (var variancePerCase in RandomWalkVariances)
                hypotheses.Add(RandomWalk(steps, effects, variancePerCase).Posterior());

            QuadraticLikelihood before = default;
            for (var index = 0; index + 1 < steps.Length; index++)
            {
                before += steps[index].Likelihood;
                var change = ChangePointAt(before, after: all - before, effects, CasesAfter(steps, index)).Posterior();
                hypotheses.Add(change);
                if (change.LogMarginalLikelihood > likeliestChangePoint)
                    (likeliestChangePoint, Since) = (change.LogMarginalLikelihood, steps[index + 1].Start);
            }
        }

        var best = hypotheses.Aggregate(stationary.LogMarginalLikelihood, (most, hypothesis) =>
            Math.Max(most, hypothesis.LogMarginalLikelihood)
        );

        var ofStationary = PortableMath.Exp(stationary.LogMarginalLikelihood - best);
        var total = ofStationary;
        var inUse = ofStationary;
        Matrix4 squares = default;
        foreach (var (mean, covariance, logMarginalLikelihood) in hypotheses)
        {
            var weight = PortableMath.Exp(logMarginalLikelihood - best);
            var change = mean - stationary.Mean;
            var varianceRatio = stationary.Covariance.Diagonal / covariance.Diagonal;
            total += weight;
            inUse += weight * Math.Min(varianceRatio[0], Math.Min(varianceRatio[1], varianceRatio[2]));
            Change += change * weight;
            squares += (covariance - stationary.Covariance).Plus(change, change) * weight;
        }

        Change /= total;
        Covariance = (squares * (1 / total)).Plus(Change, -Change);
        if (leftOut != default)
            Change += stationary.Mean - (all + leftOut).Posterior().Mean;
        ChanceOfChange = 1 - (ofStationary / total);
        ShareInUse = Math.Min(1, inUse / total);
    }

    /// <summary>The posterior mean of the present effects, less their stationary estimate.</summary>
    public Vector4D Change { get; }

    /// <summary>What the uncertainty of <see cref="Change"/> adds to the effects' covariance.</summary>
    public Matrix4 Covariance { get; }

    public double ChanceOfChange { get; }

    /// <summary>The most probable change point: the start of the time step after it.</summary>
    public long? Since { get; }

    /// <summary>
    /// The effective sample size for the effect that drifts most, as a share of all cases: its stationary variance over
    /// its present one.
    /// </summary>
    public double ShareInUse { get; }

    /// <summary>The same likelihood, with this variance added to each of the three effects that can drift.</summary>
    public static QuadraticLikelihood WithObservationNoise(in QuadraticLikelihood likelihood, double variance) =>
        WithProcessNoise(likelihood, DriftingEffects[^1], variance);

    private static QuadraticLikelihood WithProcessNoise(
        QuadraticLikelihood likelihood,
        Vector4D[] effects,
        double variance
    )
    {
        foreach (var effect in effects)
            likelihood = likelihood.WithProcessNoise(effect, variance);
        return likelihood;
    }

    private static QuadraticLikelihood WithPrior(in QuadraticLikelihood likelihood, double chance) =>
        likelihood with
        {
            Constant = likelihood.Constant + PortableMath.Log(chance),
        };

    /// <summary>A Kalman filter in information form, which needs no inverse until its end.</summary>
    private static QuadraticLikelihood RandomWalk(
        ReadOnlySpan<TimeStep> steps,
        Vector4D[] effects,
        double variancePerCase
    )
    {
        QuadraticLikelihood now = default;
        for (var index = 0; index < steps.Length; index++)
            now = WithProcessNoise(now + steps[index].Likelihood, effects, variancePerCase * CasesAfter(steps, index));
        return WithPrior(now, RandomWalkPrior / RandomWalkVariances.Length);
    }

    /// <param name="cases">Among how many the change point may lie.</param>
    private static QuadraticLikelihood ChangePointAt(
        in QuadraticLikelihood before,
        in QuadraticLikelihood after,
        Vector4D[] effects,
        double cases
    ) =>
        WithPrior(
            WithProcessNoise(before, effects, ChangePointVariance) + after,
            ChangePointHazard * Math.Min(cases, MaxCasesPerChangePoint)
        );

    /// <summary>From the middle of a step to that of the next, or to the present.</summary>
    private static double CasesAfter(ReadOnlySpan<TimeStep> steps, int index) =>
        (steps[index].Cases + (index + 1 < steps.Length ? steps[index + 1].Cases : 0)) / 2;
}
