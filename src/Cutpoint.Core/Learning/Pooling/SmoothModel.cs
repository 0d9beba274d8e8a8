using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Cutpoint.Core.Learning.Pooling.Matrix4;
using Vector4D = System.Runtime.Intrinsics.Vector256<double>;

namespace Cutpoint.Core.Learning.Pooling;

/// <summary>
/// One Bayesian logistic model for all levels. The log-odds of y = 1 are the model's own, x, plus a shift, a change of
/// slope, a trend over the levels, a bend, and an offset per level.
/// </summary>
internal sealed class SmoothModel
{
    // A fixed number of steps from a fixed start keeps the fit a pure function of the counts, at a bounded cost.
    private const int Steps = 6;
    private const int CautiousSteps = 2;
    private const int UnfocusedSteps = 3;
    private const double MaxStep = 2.5;

    private readonly LevelFit[] levels;
    private readonly double breakEven;
    private readonly double usualPosition;
    private readonly double positionPerSpread;
    private Vector4D weights;
    private Matrix4 covariance;

    /// <param name="breakEven">In log-odds.</param>
    public SmoothModel(List<Group>[] groups, double breakEven, Prior prior)
    {
        this.breakEven = breakEven;
        (Centre, Spread) = CentreAndSpread(groups, breakEven);
        levels = new LevelFit[groups.Length];
        for (var level = 0; level < levels.Length; level++)
            levels[level].Position = levels.Length == 1 ? 0 : (2.0 * level / (levels.Length - 1)) - 1;

        if (prior.TrendIsBeyondB)
            (usualPosition, positionPerSpread) = UsualPosition(groups);

        for (var step = 0; step < Steps; step++)
        {
            Improve(groups, step, prior);
            prior.Follow(this);
        }
    }

    /// <summary>The shift, slope, trend and bend.</summary>
    public Vector4D Weights => weights;

    public ref readonly Matrix4 Covariance => ref covariance;

    public ReadOnlySpan<LevelFit> Levels => levels;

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
        return margin + (standardErrors * Math.Sqrt(VarianceAt(level, x)));
    }

    /// <summary>Of the log-odds.</summary>
    public double VarianceAt(int level, double x)
    {
        var features = Features(level, x) - levels[level].Coupling;
        return levels[level].Variance + Math.Abs(Dot(features, covariance * features));
    }

    private static (double Centre, double Spread) CentreAndSpread(List<Group>[] groups, double breakEven)
    {
        // A hundredth of an outcome keeps the spread above 0 while all have the same b.
        const double Seed = 0.01;
        double count = 0,
            sum = 0,
            squares = 0;
        foreach (var level in groups)
        {
            foreach (var (x, n, _) in level)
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

    /// <summary>The line that best predicts a case's level from its b.</summary>
    private (double AtCentre, double PerSpread) UsualPosition(List<Group>[] groups)
    {
        // A few cases of no particular level keep the first real ones from setting the line.
        var count = 10.0;
        var sum = 0.0;
        var products = 0.0;
        for (var level = 0; level < groups.Length; level++)
        {
            foreach (var (x, n, _) in groups[level])
            {
                count += n;
                sum += n * levels[level].Position;
                products += n * levels[level].Position * (x - Centre) / Spread;
            }
        }

        return (sum / count, products / count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4D Features(int level, double x)
    {
        var u = (x - Centre) / Spread;
        var position = levels[level].Position - (usualPosition + (positionPerSpread * u));
        return Vector(1, u, position, Math.Sqrt(1 + (u * u)) - 1.2);
    }

    /// <summary>
    /// One damped Newton step. The offsets are eliminated level by level, so the cost is linear in the levels.
    /// </summary>
    private void Improve(List<Group>[] groups, int step, Prior prior)
    {
        var variances = prior.Variances;
        var offsetVariance = prior.OffsetVariance;
        var narrowing = step < UnfocusedSteps ? 0 : prior.Focus;
        var curvature = OfDiagonal(Vector4D.One / variances);
        var gradient = -weights / variances;
        for (var index = 0; index < levels.Length; index++)
        {
            ref var level = ref levels[index];
            var ownCurvature = 1 / offsetVariance;
            var ownGradient = -level.Offset / offsetVariance;
            var cross = Vector4D.Zero;
            foreach (var (x, count, positives) in groups[index])
            {
                var features = Features(index, x);
                var z = x + level.Offset + Dot(weights, features);
                var p = PortableMath.Logistic(z);

                // Far from the data Newton overshoots; the slope of the chord to the middle never does.
                var mayOvershoot = step < CautiousSteps && (positives - (count * p)) * z < 0 && Math.Abs(z) > 0.01;
                var slope = mayOvershoot ? (p - 0.5) / z : p * (1 - p);

                // Only the crossing decides anything, so a poor fit far from the break-even must not pull at it.
                var focus = 1 / (1 + (narrowing * (z - breakEven) * (z - breakEven)));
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

    internal struct LevelFit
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
