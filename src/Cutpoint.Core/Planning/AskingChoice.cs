using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Planning;

/// <summary>What asking in a share of the cases is worth, if those who are asked answer.</summary>
/// <param name="AskBetween">The setting that does so; null to ask in all.</param>
/// <param name="Gain">Per case over the model alone, cross-validated. Null if part of the band has too few answers.</param>
/// <param name="Kept">As a share of the gain from asking in all. Null unless that is clear.</param>
public sealed record AskingChoice(double Share, IReadOnlyList<double>? AskBetween, Estimate? Gain, double? Kept)
{
    private const int MinAnswers = 100;

    /// <summary>Fewer cannot stand for the cases around them that have none.</summary>
    private const int MinAnswersInRing = 5;

    private static readonly int[] Tenths = [AskingBands.Count, 5, 3, 0];

    /// <summary>
    /// All, half, 30% and none; null with too few answers. Where a case has no h, those that have one and are as near to
    /// the threshold stand for it, as in a post-stratified survey.
    /// </summary>
    /// <param name="folds">Of the sample's scored cases.</param>
    internal static List<AskingChoice>? AllOf(Sample sample, CrossValidation folds)
    {
        if (sample.Scored - sample.Evidence.WithoutH.Sum(cell => cell.Tally.Count) < MinAnswers)
            return null;
        var bands = new AskingBands(sample);
        var scorers = Score(sample, bands, folds);

        bool IsKnown((long Cases, long WithH) ring) => ring.WithH >= Math.Min(ring.Cases, MinAnswersInRing);
        Estimate? GainOf(int tenths, Scorer scorer) =>
            bands.Rings.Take(tenths).All(IsKnown) ? scorer.Estimate(sample.DesignEffect) : null;
        var gains = Tenths.Zip(scorers, GainOf).ToList();
        return
        [
            .. Tenths.Zip(gains, (tenths, gain) =>
                new AskingChoice(
                    bands.ShareIn(tenths),
                    AskBetween: tenths == AskingBands.Count ? null : bands.Between(tenths),
                    gain,
                    Kept: gains[0] is { Low: > 0 } whole ? gain?.Mean / whole.Mean : null
                )
            ),
        ];
    }

    private static Scorer[] Score(Sample sample, AskingBands bands, CrossValidation folds)
    {
        var utility = sample.Settings.Utility;
        var scorers = Array.ConvertAll(Tenths, _ => new Scorer(utility));
        var heldOut = folds.HeldOut(sample.Settings.Kind, utility);
        foreach (ref readonly var each in sample.ScoredCases)
        {
            var (level, b, stakes) = (each.Case.Level, each.Case.B, each.Case.Stakes);
            var (byLevel, inOneLevel) = heldOut(each.Case.Subject);
            var model = b > utility.BreakEvenAt(stakes);
            var ifUnasked = inOneLevel.Accepts(level: 0, b, stakes);
            var ifAnswered = each.Case.HasH && byLevel.Accepts(level, b, stakes);
            var ring = bands.RingOf(each.Case);
            var (cases, withH) = bands.Rings[ring];
            var observed = Observation.Of(each);
            for (var choice = 0; choice < Tenths.Length; choice++)
            {
                if (ring >= Tenths[choice])
                    scorers[choice].Add(ifUnasked, model, observed);
                else if (each.Case.HasH)
                    scorers[choice].Add(ifAnswered, model, observed with { Weight = each.Weight * cases / withH });
            }
        }
        return scorers;
    }
}
