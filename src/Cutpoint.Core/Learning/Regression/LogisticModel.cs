using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Cutpoint.Core.Numerics;
using static Cutpoint.Core.Numerics.Matrix4;
using Vector4D = System.Runtime.Intrinsics.Vector256<double>;

namespace Cutpoint.Core.Learning.Regression;

/// <summary>
/// A Bayesian logistic regression for all levels, with the model's log-odds x as an offset and a random intercept per
/// level.
/// <code>
/// logit P(y = 1) = x + shift + slope × u + trend × position + bend × (√(1 + u²) − 1.2) + offset[level]
/// u = (x − mean of x) / standard deviation of x
/// </code>
/// It is fitted by damped Newton steps on a local likelihood around the break-even. The posterior is Laplace's
/// approximation.
/// </summary>
internal sealed class LogisticModel
{
    // A fixed number of steps from a fixed start keeps the fit a pure function of the counts, at a bounded cost.
    private const int Steps = 6;
    private const int SecantSteps = 2;
    private const int UnweightedSteps = 3;
    private const double MaxStep = 2.5;

    private readonly LevelFit[] levels;
    private readonly double breakEven;
    private readonly double meanPosition;
    private readonly double positionPerSpread;
    private Vector4D coefficients;
    private Matrix4 covariance;

    /// <param name="breakEven">In log-odds.</param>
    public LogisticModel(List<BinomialGroup>[] groups, double breakEven, Prior prior)
    {
        this.breakEven = breakEven;
        (Centre, Spread) = CentreAndSpread(groups, breakEven);
        (Lowest, Highest) = RangeOfX(groups, Centre);
        levels = new LevelFit[groups.Length];
        for (var level = 0; level < levels.Length; level++)
            levels[level].Position = levels.Length == 1 ? 0 : (2.0 * level / (levels.Length - 1)) - 1;

        if (prior.IsPositionStandardised && levels.Length > 1)
            StandardisePositions(groups);
        if (prior.IsTrendResidualised)
            (meanPosition, positionPerSpread) = RegressPositionOnX(groups);

        for (var step = 0; step < Steps; step++)
        {
            NewtonStep(groups, step, prior);
            prior.Update(this);
        }
    }

    /// <summary>The shift, slope, trend and bend.</summary>
    public Vector4D Coefficients => coefficients;

    public ref readonly Matrix4 Covariance => ref covariance;

    public ReadOnlySpan<LevelFit> Levels => levels;

    /// <summary>
    /// The mean of x over the outcomes. Slope and bend are measured from here in units of <see cref="Spread"/>, so the
    /// priors suit any scale of b.
    /// </summary>
    public double Centre { get; }

    public double Spread { get; }

    /// <summary>With <see cref="Highest"/>, the range of x in which there are outcomes.</summary>
    public double Lowest { get; }

    public double Highest { get; }

    public double LogOdds(int level, double x) => x + levels[level].Offset + Dot(coefficients, Features(level, x));

    /// <summary>The posterior variance of the log-odds.</summary>
    public double VarianceAt(int level, double x)
    {
        var features = Features(level, x) - levels[level].Regression;
        return levels[level].Variance + Math.Abs(Dot(features, covariance * features));
    }

    private static (double Centre, double Spread) CentreAndSpread(List<BinomialGroup>[] groups, double breakEven)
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

    private static (double Lowest, double Highest) RangeOfX(List<BinomialGroup>[] groups, double centre)
    {
        var (lowest, highest) = (centre, centre);
        foreach (var level in groups)
        {
            foreach (var group in level)
                (lowest, highest) = (Math.Min(lowest, group.X), Math.Max(highest, group.X));
        }

        return (lowest, highest);
    }

    private void StandardisePositions(List<BinomialGroup>[] groups)
    {
        var count = 0.0;
        var sum = 0.0;
        var squares = 0.0;
        for (var level = 0; level < groups.Length; level++)
        {
            var position = levels[level].Position;
            foreach (var (_, n, _) in groups[level])
            {
                count += n;
                sum += n * position;
                squares += n * position * position;
            }
        }

        var mean = count > 0 ? sum / count : 0;
        var variance = count > 0 ? Math.Max(0, (squares / count) - (mean * mean)) : 0;

        // The step between two levels keeps the spread above 0 while all cases share a level.
        var step = 2.0 / (levels.Length - 1);
        var spread = Math.Sqrt(variance + (step * step));
        foreach (ref var level in levels.AsSpan())
            level.Position = (level.Position - mean) / spread;
    }

    /// <summary>The least-squares line of a case's position on its u.</summary>
    private (double AtCentre, double PerSpread) RegressPositionOnX(List<BinomialGroup>[] groups)
    {
        // Ten cases at position 0 shrink the line, so that the first real ones do not set it.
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
        var position = levels[level].Position - (meanPosition + (positionPerSpread * u));
        return Vector(1, u, position, Math.Sqrt(1 + (u * u)) - 1.2);
    }

    /// <summary>
    /// One damped Newton step. The offsets are eliminated by the Schur complement, so the cost is linear in the levels.
    /// </summary>
    private void NewtonStep(List<BinomialGroup>[] groups, int step, Prior prior)
    {
        var variances = prior.Variances;
        var offsetVariance = prior.OffsetVariance;
        var kernelPrecision = step < UnweightedSteps ? 0 : prior.KernelPrecision;
        var hessian = OfDiagonal(Vector4D.One / variances);
        var gradient = -coefficients / variances;
        for (var index = 0; index < levels.Length; index++)
        {
            ref var level = ref levels[index];
            var offsetHessian = 1 / offsetVariance;
            var offsetGradient = -level.Offset / offsetVariance;
            var cross = Vector4D.Zero;
            foreach (var (x, count, positives) in groups[index])
            {
                var features = Features(index, x);
                var z = x + level.Offset + Dot(coefficients, features);
                var p = PortableMath.Logistic(z);

                // Far from the data Newton overshoots. The secant slope, which is Jaakkola and Jordan's bound, never does.
                var mayOvershoot = step < SecantSteps && (positives - (count * p)) * z < 0 && Math.Abs(z) > 0.01;
                var slope = mayOvershoot ? (p - 0.5) / z : p * (1 - p);

                // Only the fit near the break-even sets a threshold, so a Cauchy kernel weighs other outcomes down.
                var kernelWeight = 1 / (1 + (kernelPrecision * (z - breakEven) * (z - breakEven)));
                var weight = kernelWeight * count * slope;
                var residual = kernelWeight * (positives - (count * p));
                offsetHessian += weight;
                offsetGradient += residual;
                cross += features * weight;
                gradient += features * residual;
                hessian = hessian.Plus(features, features * weight);
            }

            level.Variance = 1 / offsetHessian;
            level.Regression = cross / offsetHessian;
            level.Step = offsetGradient / offsetHessian;
            gradient -= cross * level.Step;
            hessian = hessian.Plus(-cross, level.Regression);
        }

        covariance = hessian.Inverse();
        var newtonStep = covariance * gradient;
        var largest = 0.0;
        foreach (ref var level in levels.AsSpan())
        {
            level.Step -= Dot(level.Regression, newtonStep);
            largest = Math.Max(largest, Math.Abs(level.Step));
        }

        var damping = MaxStep / Math.Max(MaxStep, Dot(Vector256.Abs(newtonStep), Vector4D.One) + largest);
        coefficients += newtonStep * damping;
        foreach (ref var level in levels.AsSpan())
            level.Offset += level.Step * damping;
    }

    internal struct LevelFit
    {
        /// <summary>From -1 for the least confident level to 1 for the most, unless the prior standardises it.</summary>
        public double Position;
        public double Offset;

        /// <summary>The offset's variance, conditional on the coefficients.</summary>
        public double Variance;

        /// <summary>
        /// The regression of the offset on the coefficients in the posterior, with its sign reversed.
        /// </summary>
        public Vector4D Regression;
        public double Step;
    }
}
