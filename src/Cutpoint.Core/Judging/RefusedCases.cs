using System.Numerics;
using System.Runtime.InteropServices;
using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Judging;

/// <summary>What the unknown outcomes allow of a total, and the squares of how far chance reaches beyond each end.</summary>
internal readonly record struct Bounds(double Least, double Most, double SquareBelow = 0, double SquareAbove = 0)
{
    public Bounds Times(int sign) => sign > 0 ? this : new(-Most, -Least, SquareAbove, SquareBelow);
}

/// <summary>
/// Off-policy estimation of what refused cases would have earned, by stratified inverse probability weighting.
/// <code>
/// rate of a stratum's refused cases = Σ w × y / Σ w over its explored cases,  w = (1 − π) / π
/// </code>
/// Here π is the logged chance of exploring. A sign is as in <see cref="GainMeter"/>.
/// </summary>
internal sealed class RefusedCases
{
    private const int MinExplored = 5;

    /// <summary>Sums of Wilson's intervals are a little too narrow, so a sample counts as this share of its size.</summary>
    private const double EffectiveShare = 0.8;

    // Chances of exploring differ a hundredfold. Within a factor of two, no case can outweigh the others.
    private readonly Dictionary<(int Sign, int Band), Stratum> strata = [];

    public long Estimated => (long)strata.Values.Where(stratum => stratum.IsSupported).Sum(stratum => stratum.Refused);

    /// <summary>Those of the strata with too few explored cases, by their own outcomes.</summary>
    public IEnumerable<(int Sign, double Zeros, double Ones, double Unknown)> Unsupported =>
        from each in strata
        where !each.Value.IsSupported
        let known = each.Value.RefusedZeros + each.Value.RefusedOnes
        select (each.Key.Sign, each.Value.RefusedZeros, each.Value.RefusedOnes, each.Value.Refused - known);

    public void AddRefused(int sign, int chance, in Observation each)
    {
        ref var stratum = ref StratumOf(sign, chance);
        stratum.Refused += each.Weight;
        stratum.RefusedOnes += each.Weight * each.P ?? 0;
        stratum.RefusedZeros += each.Weight * (1 - each.P) ?? 0;
    }

    public void AddExplored(int sign, int chance, in Observation each)
    {
        var weight = each.Weight * (Millionths.One - chance) / chance;
        ref var stratum = ref StratumOf(sign, chance);
        stratum.Outcomes += each.P is null ? 0 : 1;
        stratum.Weight += weight;
        stratum.SquaredWeight += weight * weight;
        stratum.WeightOfOnes += weight * each.P ?? 0;
        stratum.WeightOfUnknown += each.P is null ? weight : 0;
    }

    /// <summary>What each stratum with enough explored cases adds to the difference.</summary>
    public IEnumerable<Bounds> Estimates(Stakes stakes, double designEffect) =>
        from each in strata
        where each.Value.IsSupported
        select BoundsOf(each.Value, stakes, designEffect).Times(each.Key.Sign);

    private static Bounds BoundsOf(Stratum stratum, Stakes stakes, double designEffect)
    {
        double WorthAt(double rate) => stratum.Refused * stakes.WorthOfActing(rate);

        var size = EffectiveShare * stratum.Weight * stratum.Weight / stratum.SquaredWeight / designEffect;
        var least = Estimate.OfRate(Math.Min(1, stratum.WeightOfOnes / stratum.Weight), size);
        var most = Estimate.OfRate(
            Math.Min(1, (stratum.WeightOfOnes + stratum.WeightOfUnknown) / stratum.Weight),
            size
        );
        return new Bounds(
            WorthAt(least.Mean),
            WorthAt(most.Mean),
            SquareBelow: Math.Pow(WorthAt(least.Mean) - WorthAt(least.Low), 2),
            SquareAbove: Math.Pow(WorthAt(most.High) - WorthAt(most.Mean), 2)
        );
    }

    private ref Stratum StratumOf(int sign, int chance) =>
        ref CollectionsMarshal.GetValueRefOrAddDefault(strata, (sign, BitOperations.Log2((uint)chance)), out _);

    private record struct Stratum(
        double Refused,
        double RefusedZeros,
        double RefusedOnes,
        int Outcomes,
        double Weight,
        double SquaredWeight,
        double WeightOfOnes,
        double WeightOfUnknown
    )
    {
        public readonly bool IsSupported => Outcomes >= MinExplored;
    }
}
