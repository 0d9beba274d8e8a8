using Cutpoint.Core.Learning.Pooling;
using static Cutpoint.Core.Learning.Pooling.Matrix4;
using Vector4D = System.Runtime.Intrinsics.Vector256<double>;

namespace Cutpoint.Core.Learning.Adapting;

/// <summary>What a stretch of time says of the effects.</summary>
/// <param name="Cases">Time is measured in cases, so that no rate of change has to be chosen.</param>
/// <param name="Start">A <see cref="Timing.Moment"/>.</param>
internal readonly record struct Step(Likelihood Likelihood, double Cases, long Start);

/// <summary>
/// The shift, slope, trend and bend through time. They may be steady; or some of them wander at one of several speeds,
/// or jumped between two steps. Each such account is weighed by how likely it makes the steps.
/// </summary>
internal sealed class Track
{
    // Before any evidence, for each set of effects. Most worlds are steady for most of the time.
    private const double ChanceOfWandering = 0.005;
    private const double JumpsPerCase = 1e-6;
    private const double MaxCasesPerJump = 5000;
    private const double JumpVariance = 0.6;

    /// <summary>The variance that each case adds.</summary>
    private static readonly double[] Speeds = [3e-6, 2e-5, 1.2e-4, 7e-4];

    private static readonly Vector4D Shift = Vector(1, 0, 0, 0);
    private static readonly Vector4D Slope = Vector(0, 1, 0, 0);
    private static readonly Vector4D Trend = Vector(0, 0, 1, 0);

    /// <summary>The sets of effects that may move together.</summary>
    private static readonly Vector4D[][] Movers =
    [
        [Shift],
        [Slope],
        [Trend],
        [Shift, Slope, Trend],
    ];

    public Track(IReadOnlyList<Step> steps)
    {
        var all = steps.Aggregate(default(Likelihood), (sum, step) => sum + step.Likelihood);
        var steady = all.Solve();
        var accounts = new List<Estimated>(Movers.Length * (Speeds.Length + steps.Count));
        var likeliestJump = double.MinValue;
        foreach (var movers in Movers)
        {
            foreach (var speed in Speeds)
                accounts.Add(Wandered(steps, movers, speed).Solve());

            Likelihood before = default;
            for (var index = 0; index + 1 < steps.Count; index++)
            {
                before += steps[index].Likelihood;
                accounts.Add(Jumped(before, after: all - before, movers, CasesAfter(steps, index)).Solve());
                if (accounts[^1].Evidence > likeliestJump)
                    (likeliestJump, Since) = (accounts[^1].Evidence, steps[index + 1].Start);
            }
        }

        var best = accounts.Aggregate(steady.Evidence, (most, account) => Math.Max(most, account.Evidence));

        var ofSteady = PortableMath.Exp(steady.Evidence - best);
        var total = ofSteady;
        var inUse = ofSteady;
        Matrix4 squares = default;
        foreach (var (mean, covariance, evidence) in accounts)
        {
            var weight = PortableMath.Exp(evidence - best);
            var change = mean - steady.Mean;
            var kept = steady.Covariance.Diagonal / covariance.Diagonal;
            total += weight;
            inUse += weight * Math.Min(kept[0], Math.Min(kept[1], kept[2]));
            Change += change * weight;
            squares += (covariance - steady.Covariance).Plus(change, change) * weight;
        }

        Change /= total;
        Covariance = (squares * (1 / total)).Plus(Change, -Change);
        ChanceOfChange = 1 - (ofSteady / total);
        ShareInUse = Math.Min(1, inUse / total);
    }

    /// <summary>How far the effects are now from their means over all time.</summary>
    public Vector4D Change { get; }

    /// <summary>What not knowing <see cref="Change"/> adds to the effects' covariance.</summary>
    public Matrix4 Covariance { get; }

    public double ChanceOfChange { get; }

    /// <summary>The start of the step before which a jump is likeliest.</summary>
    public long? Since { get; }

    /// <summary>
    /// The share of all the evidence that is worth as much as what is known of the effect that moves most.
    /// </summary>
    public double ShareInUse { get; }

    /// <summary>The same, with each of the three effects that can move known only to this variance.</summary>
    public static Likelihood Blurred(in Likelihood likelihood, double variance) =>
        Loosened(likelihood, Movers[^1], variance);

    private static Likelihood Loosened(Likelihood likelihood, Vector4D[] movers, double variance)
    {
        foreach (var mover in movers)
            likelihood = likelihood.Loosened(mover, variance);
        return likelihood;
    }

    private static Likelihood Weighted(in Likelihood likelihood, double chance) =>
        likelihood with
        {
            Constant = likelihood.Constant + PortableMath.Log(chance),
        };

    /// <summary>A Kalman filter, in the form that needs no inverse until its end.</summary>
    private static Likelihood Wandered(IReadOnlyList<Step> steps, Vector4D[] movers, double speed)
    {
        Likelihood now = default;
        for (var index = 0; index < steps.Count; index++)
            now = Loosened(now + steps[index].Likelihood, movers, speed * CasesAfter(steps, index));
        return Weighted(now, ChanceOfWandering / Speeds.Length);
    }

    /// <param name="cases">Among how many the jump may have been.</param>
    private static Likelihood Jumped(in Likelihood before, in Likelihood after, Vector4D[] movers, double cases) =>
        Weighted(Loosened(before, movers, JumpVariance) + after, JumpsPerCase * Math.Min(cases, MaxCasesPerJump));

    /// <summary>From the middle of a step to that of the next, or to the present.</summary>
    private static double CasesAfter(IReadOnlyList<Step> steps, int index) =>
        (steps[index].Cases + (index + 1 < steps.Count ? steps[index + 1].Cases : 0)) / 2;
}
