using Cutpoint.Core.Learning;
using Cutpoint.Core.Numerics;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Watching;

namespace Cutpoint.Core.Planning;

/// <summary>
/// Ten nested bands of b, which hold the tenth of the scored cases that is nearest to the model's best threshold, then two
/// tenths, and so on. An answer is likeliest to change the decision there. For a calibrated model, that threshold is the
/// break-even. Near is in log-odds.
/// </summary>
internal sealed class AskingBands
{
    public const int Count = 10;

    private readonly Utility utility;
    private readonly (int From, int To)[] bands;
    private readonly (long Cases, long WithH)[] rings = new (long, long)[Count];
    private readonly RoundedSums<int> ringAt = new();

    /// <param name="sample">It must have a scored case.</param>
    public AskingBands(Sample sample)
    {
        utility = sample.Settings.Utility;

        var settings = new LearnerSettings(LearnerKind.Pooled.NewestFor(sample.Levels), utility);
        ModelAlone = Learner.Create(sample.Evidence.PooledCounts(utility), settings).CurrentPolicy();

        var byB = sample.Meters.Filled<Positions>().Cases;
        var distances = byB.Cells.Select(each => (DistanceOf(each.B), each.Sum.Cases)).ToList();
        bands =
        [
            .. Enumerable.Range(1, Count - 1).Select(tenths => Within(Quantiles.At(distances, (double)tenths / Count))),
            (0, Millionths.One),
        ];
        foreach (var (b, (cases, withH)) in byB.Cells)
        {
            ringAt[b] = Array.FindIndex(bands, band => b >= band.From && b <= band.To);
            ref var ring = ref rings[ringAt[b]];
            ring = (ring.Cases + cases, ring.WithH + withH);
        }
    }

    /// <summary>What one level learns from all the outcomes, whatever their h.</summary>
    public Policy ModelAlone { get; }

    /// <summary>The model's best threshold, within the range of b.</summary>
    public int Centre => Math.Clamp(ModelAlone.Levels[0].Rule.Threshold, 0, Millionths.One);

    /// <summary>For each band, the cases that it has and no narrower one.</summary>
    public IReadOnlyList<(long Cases, long WithH)> Rings => rings;

    /// <summary>The ends of the band for so many tenths, as a setting has them.</summary>
    public List<double> Between(int tenths)
    {
        var (from, to) = tenths == 0 ? (Centre, Centre) : bands[tenths - 1];
        return [Millionths.ToDouble(from), Millionths.ToDouble(to)];
    }

    /// <summary>The share that it really holds, since equal values of b stay together.</summary>
    public double ShareIn(int tenths) =>
        (double)rings.Take(tenths).Sum(ring => ring.Cases) / rings.Sum(ring => ring.Cases);

    /// <summary>The index of the narrowest band that holds this scored case.</summary>
    public int RingOf(in Case each) => ringAt[PositionOf(each, utility)];

    private static int PositionOf(in Case each, Utility utility) =>
        Inputs.Rounded(AskingRule.AtCommonStakes(each.B, each.Stakes, utility));

    private double DistanceOf(int b) => Math.Abs(PortableMath.LogOdds(b) - PortableMath.LogOdds(Centre));

    private (int From, int To) Within(double distance)
    {
        int End(double offset) =>
            Figures.Readable(Math.Max(0, PortableMath.ThresholdAt(PortableMath.LogOdds(Centre) + offset)));
        return (End(-distance), End(distance));
    }

    /// <summary>The scored cases by their b at the common stakes.</summary>
    public sealed class Positions(Utility utility) : IMeter<Positions>
    {
        public RoundedSums<(long Cases, long WithH)> Cases { get; } = new();

        public static Positions For(Sample sample) => new(sample.Settings.Utility);

        public void Add(in SampledCase each)
        {
            if (!each.IsScored)
                return;

            ref var sum = ref Cases[PositionOf(each.Case, utility)];
            sum = (sum.Cases + 1, sum.WithH + (each.Case.HasH ? 1 : 0));
        }
    }
}
