using System.Runtime.InteropServices;
using Cutpoint.Core.Learning.Censoring;
using Cutpoint.Core.Learning.Regression;
using Cutpoint.Core.Numerics;
using Cutpoint.Core.Timing;
using static Cutpoint.Core.Numerics.Matrix4;
using Vector4D = System.Runtime.Intrinsics.Vector256<double>;

namespace Cutpoint.Core.Learning.StateSpace;

/// <summary>
/// The correction of the stationary fit to the present. The residuals of each period give a Gaussian likelihood of a
/// change in the four coefficients, and <see cref="DriftModelAverage"/> filters these.
/// <code>
/// score = Σ features × (ones − n × p),  information = Σ features × featuresᵀ × n × p × (1 − p)
/// </code>
/// </summary>
internal sealed class DriftCorrection
{
    /// <summary>Observation noise for a young age group, since the delays can drift too.</summary>
    private const double DelayVariance = 0.02;

    /// <summary>In log-odds. Bands of b cannot resolve a slope over a smaller spread.</summary>
    private const double MinSpread = 0.2;

    private readonly CureModelFit fit;
    private readonly LogisticModel model;
    private readonly Vector4D change;

    // The curve at the middle of each band, once it has been needed.
    private readonly Point?[] middles;
    private ExpectedCounts mature;

    public DriftCorrection(CureModelFit fit, Timeline timeline)
    {
        this.fit = fit;
        model = fit.Model;
        middles = new Point?[model.Levels.Length * Band.PerLevel];
        var steps = new List<TimeStep>(timeline.Mature.All.Count + timeline.Young.ByAge.Count);
        steps.AddRange(timeline.Mature.All.Select(StepOf));

        // Time passes in the buckets that are still being reported, but their outcomes are no fair sample.
        QuadraticLikelihood leftOut = default;
        for (var index = fit.Delays.Finished; index < steps.Count; index++)
        {
            leftOut += steps[index].Likelihood;
            steps[index] = steps[index] with { Likelihood = default };
        }

        // Until delays are known, a difference between ages may be one between early and late outcomes.
        if (fit.KnowsDelays)
        {
            var curve = fit.Cells.ConvertAll(cell => CurveAt(cell.Band, cell.X));
            steps.AddRange(timeline.Young.ByAge.Zip(fit.Survival, (group, survival) => StepOf(group, survival, curve)));
        }

        // What was left out has a known effect on the fit only if the steps hold all else that it rests on.
        Average = new DriftModelAverage(CollectionsMarshal.AsSpan(steps), fit.KnowsDelays ? leftOut : default);

        // The filter is linear in the outcomes, which overstates a shift that makes a rare outcome less rare.
        var shift = mature.Cases > 0 ? mature.ShiftFor(Average.Change[0] * mature.Variance) : 0;
        change = Vector(shift, Average.Change[1], Average.Change[2], Average.Change[3]);
    }

    public DriftModelAverage Average { get; }

    /// <summary>What the drift adds to the fitted log-odds.</summary>
    public double At(int level, double x) => Dot(change, FeaturesAt(level, x));

    public double VarianceAt(int level, double x)
    {
        var features = FeaturesAt(level, x);
        return Math.Max(0, Dot(features, Average.Covariance * features));
    }

    private Vector4D FeaturesAt(int level, double x)
    {
        var u = (x - model.Centre) / Math.Max(model.Spread, MinSpread);
        return Vector(1, u, model.Levels[level].Position, Math.Sqrt(1 + (u * u)) - 1.2);
    }

    private TimeStep StepOf(TimeBucket bucket)
    {
        QuadraticLikelihood likelihood = default;
        foreach (var (band, outcomes) in bucket.Outcomes)
        {
            var (_, p, features) = middles[band] ??= CurveAt(band, Band.MiddleOf(band));
            double count = outcomes.Count;
            likelihood = likelihood.With(
                new ScoreInformation(outcomes.Positives - (count * p), count * p * (1 - p)),
                features
            );
            mature.Add(count, outcomes.Negatives, outcomes.Positives, p);
        }

        return new TimeStep(WithLost(likelihood, bucket.Lost, ref mature), bucket.Cases, bucket.First);
    }

    private TimeStep StepOf(AgeGroup group, DelaySurvival survival, List<Point> curve)
    {
        QuadraticLikelihood likelihood = default;
        foreach (var (band, p, features) in curve)
            likelihood = likelihood.With(survival.ScoreOf(group.Bands[band], p), features);

        ExpectedCounts ofYoung = default;
        return new TimeStep(
            DriftModelAverage.WithObservationNoise(WithLost(likelihood, group.Lost, ref ofYoung), DelayVariance),
            group.Days.Sum(day => day.Cases),
            Moment.StartOf(group.Days[0].Day)
        );
    }

    private QuadraticLikelihood WithLost(QuadraticLikelihood likelihood, Losses losses, ref ExpectedCounts counts)
    {
        if (losses.Counts.Count == 0)
            return likelihood;

        foreach (var (band, (x, count, ones)) in LostCases.AsOutcomes([losses], fit.Delays, model))
        {
            var (_, p, features) = middles[band] ??= CurveAt(band, x);
            likelihood = likelihood.With(new ScoreInformation(ones - (count * p), count * p * (1 - p)), features);
            counts.Add(count, count - ones, ones, p);
        }

        return likelihood;
    }

    private Point CurveAt(int band, double x) =>
        new(band, PortableMath.Logistic(model.LogOdds(Band.LevelOf(band), x)), FeaturesAt(Band.LevelOf(band), x));

    private sealed record Point(int Band, double Probability, Vector4D Features);
}
