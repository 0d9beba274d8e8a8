using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Cutpoint.Core.Learning.Pooling.Matrix4;
using Vector4D = System.Runtime.Intrinsics.Vector256<double>;

namespace Cutpoint.Core.Learning.Pooling;

/// <summary>
/// One Bayesian logistic model for all levels. The log-odds of y = 1 are the model's own, x, plus a shift, a change of
/// slope, a trend over the levels, a bend, and an offset per level. Every prior is centred on 0, "the model is
/// calibrated and h adds nothing", with tails heavy enough that a few outcomes can overturn it.
/// </summary>
internal sealed class SmoothModel
{
    private const double OffsetScale = 0.2;
    private const double OffsetPriorWeight = 1;

    // A fixed number of steps from a fixed start keeps the fit a pure function of the counts, at a bounded cost.
    private const int Steps = 6;
    private const int CautiousSteps = 2;
    private const int UnfocusedSteps = 3;
    private const double MaxStep = 2.5;

    /// <summary>The scales of the Cauchy priors on shift, slope, trend and bend.</summary>
    private static readonly Vector4D Scales = Vector(0.2, 0.4, 0.4, 0.15);

    private readonly LevelFit[] levels;
    private readonly double breakEven;
    private Vector4D weights;
    private Matrix4 covariance;

    /// <param name="breakEven">In log-odds.</param>
    public SmoothModel(LevelDigest[] digests, double breakEven)
    {
        this.breakEven = breakEven;
        (Centre, Spread) = CentreAndSpread(digests, breakEven);
        levels = new LevelFit[digests.Length];
        for (var level = 0; level < levels.Length; level++)
            levels[level].Position = levels.Length == 1 ? 0 : (2.0 * level / (levels.Length - 1)) - 1;

        var variances = Scales * Scales * 4;
        var offsetVariance = OffsetScale * OffsetScale * 4;
        for (var step = 0; step < Steps; step++)
        {
            Improve(digests, step, variances, offsetVariance);

            // Each prior widens to what the data ask of it, which is the EM step for heavy tails.
            variances = ((Scales * Scales) + (weights * weights) + covariance.Diagonal) * 0.5;
            var squares = OffsetPriorWeight * OffsetScale * OffsetScale;
            foreach (ref readonly var level in levels.AsSpan())
            {
                squares +=
                    (level.Offset * level.Offset) + level.Variance + Dot(level.Coupling, covariance * level.Coupling);
            }

            offsetVariance = squares / (OffsetPriorWeight + levels.Length);
        }
    }

    /// <summary>
    /// The mean of x over the outcomes. Slope and bend are measured from here in units of <see cref="Spread"/>, so the
    /// priors suit any scale of b.
    /// </summary>
    public double Centre { get; }

    public double Spread { get; }

    public double LogOdds(int level, double x) => x + levels[level].Offset + Dot(weights, Features(level, x));

    /// <summary>How far the log-odds, raised by this many standard errors, are above the break-even.</summary>
    public double Margin(int level, double x, double standardErrors)
    {
        var margin = LogOdds(level, x) - breakEven;
        if (standardErrors == 0)
            return margin;
        var features = Features(level, x) - levels[level].Coupling;
        return margin
            + (standardErrors * Math.Sqrt(levels[level].Variance + Math.Abs(Dot(features, covariance * features))));
    }

    private static (double Centre, double Spread) CentreAndSpread(LevelDigest[] digests, double breakEven)
    {
        // A hundredth of an outcome keeps the spread above 0 while all have the same b.
        const double Seed = 0.01;
        double count = 0,
            sum = 0,
            squares = 0;
        foreach (var digest in digests)
        {
            foreach (var (x, n, _) in digest.Groups)
            {
                count += n;
                sum += n * x;
                squares += n * x * x;
            }
        }

        var centre = count > 0 ? sum / count : breakEven;
        var variance = (Math.Max(0, squares - (count * centre * centre)) + Seed) / (count + Seed);
        return (centre, Math.Sqrt(variance + 1e-10));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4D Features(int level, double x)
    {
        var u = (x - Centre) / Spread;
        return Vector(1, u, levels[level].Position, Math.Sqrt(1 + (u * u)) - 1.2);
    }

    /// <summary>
    /// One damped Newton step. The offsets are eliminated level by level, so the cost is linear in the levels.
    /// </summary>
    private void Improve(LevelDigest[] digests, int step, Vector4D variances, double offsetVariance)
    {
        var curvature = OfDiagonal(Vector4D.One / variances);
        var gradient = -weights / variances;
        for (var index = 0; index < levels.Length; index++)
        {
            ref var level = ref levels[index];
            var ownCurvature = 1 / offsetVariance;
            var ownGradient = -level.Offset / offsetVariance;
            var cross = Vector4D.Zero;
            foreach (var (x, count, positives) in digests[index].Groups)
            {
                var features = Features(index, x);
                var z = x + level.Offset + Dot(weights, features);
                var p = PortableMath.Logistic(z);

                // Far from the data Newton overshoots; the slope of the chord to the middle never does.
                var mayOvershoot = step < CautiousSteps && (positives - (count * p)) * z < 0 && Math.Abs(z) > 0.01;
                var slope = mayOvershoot ? (p - 0.5) / z : p * (1 - p);

                // Only the crossing decides anything, so a poor fit far from the break-even must not pull at it.
                var focus = step < UnfocusedSteps ? 1 : 1 / (1 + ((z - breakEven) * (z - breakEven)));
                var weight = focus * count * slope;
                var error = focus * (positives - (count * p));
                ownCurvature += weight;
                ownGradient += error;
                cross += features * weight;
                gradient += features * error;
                curvature = curvature.Plus(features, features * weight);
            }

            level.Variance = 1 / ownCurvature;
            level.Coupling = cross / ownCurvature;
            level.Move = ownGradient / ownCurvature;
            gradient -= cross * level.Move;
            curvature = curvature.Plus(-cross, level.Coupling);
        }

        covariance = curvature.Inverse();
        var move = covariance * gradient;
        var largest = 0.0;
        foreach (ref var level in levels.AsSpan())
        {
            level.Move -= Dot(level.Coupling, move);
            largest = Math.Max(largest, Math.Abs(level.Move));
        }

        var damping = MaxStep / Math.Max(MaxStep, Dot(Vector256.Abs(move), Vector4D.One) + largest);
        weights += move * damping;
        foreach (ref var level in levels.AsSpan())
            level.Offset += level.Move * damping;
    }

    private struct LevelFit
    {
        /// <summary>From -1 for the least confident level to 1 for the most.</summary>
        public double Position;
        public double Offset;

        /// <summary>Of the offset, were the shared weights known.</summary>
        public double Variance;

        /// <summary>How far the offset gives way when each shared weight moves.</summary>
        public Vector4D Coupling;
        public double Move;
    }
}
