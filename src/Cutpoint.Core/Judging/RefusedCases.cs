using System.Numerics;
using System.Runtime.InteropServices;
using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Judging;

/// <summary>
/// Off-policy estimation of what refused cases would have earned, by stratified inverse probability weighting.
/// <code>
/// rate of a stratum's refused cases = Σ w × y / Σ w over its explored cases,  w = (gain + loss) × (1 − π) / π
/// </code>
/// Here π is the logged chance of exploring, and a value counts as the y that would have brought it. A sign is as in <see cref="GainMeter"/>.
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
    public (PairedDifference Known, Unknowns Unknown) Unsupported =>
        strata
            .Values.Where(stratum => !stratum.IsSupported)
            .Aggregate(default((PairedDifference Known, Unknowns Unknown)), (sum, stratum) =>
                (sum.Known + stratum.Known, sum.Unknown + stratum.Unknown)
            );

    /// <param name="usual">The stakes of a case that has none of its own.</param>
    public void AddRefused(int sign, int chance, in Observation each, Payoffs usual)
    {
        ref var stratum = ref StratumOf(sign, chance);
        stratum.Refused += each.Weight;
        stratum.AtStake += each.Weight * each.StakesOr(usual);
        if (each.P is not { } p)
        {
            stratum.Unknown += Unknowns.Of(sign * each.Weight, each.StakesOr(usual));
            return;
        }

        var (won, lost) = sign * each.Weight * each.RealisedOr(usual) * new Payoffs(p, 1 - p);
        stratum.Known += PairedDifference.Of(won, lost);
    }

    public void AddExplored(int sign, int chance, in Observation each, Payoffs usual)
    {
        var (gain, loss) = each.StakesOr(usual);
        var weight = each.Weight * (gain + loss) * (Millionths.One - chance) / chance;
        ref var stratum = ref StratumOf(sign, chance);
        stratum.Outcomes += each.P is null ? 0 : 1;
        stratum.Weight += weight;
        stratum.SquaredWeight += weight * weight;
        stratum.WeightOfOnes += each.P is null ? 0 : weight * (each.WorthOr(usual) + loss) / (gain + loss);
        stratum.WeightOfUnknown += each.P is null ? weight : 0;
    }

    /// <summary>What each stratum with enough explored cases adds to the difference.</summary>
    public IEnumerable<Bounds> Estimates(Payoffs factors, double designEffect) =>
        from each in strata
        where each.Value.IsSupported
        select BoundsOf(each.Value, factors, designEffect).Times(each.Key.Sign);

    private static Bounds BoundsOf(Stratum stratum, Payoffs factors, double designEffect)
    {
        double WorthAt(double rate) => (factors * stratum.AtStake).WorthOfActing(rate);
        var size = EffectiveShare * stratum.Weight * stratum.Weight / stratum.SquaredWeight / designEffect;
        Estimate RateOf(double ones) => Estimate.OfRate(Math.Clamp(ones / stratum.Weight, 0, 1), size);

        var least = RateOf(stratum.WeightOfOnes);
        var most = RateOf(stratum.WeightOfOnes + stratum.WeightOfUnknown);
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
        Payoffs AtStake,
        PairedDifference Known,
        Unknowns Unknown,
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
