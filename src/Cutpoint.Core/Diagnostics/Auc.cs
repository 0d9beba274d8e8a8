using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Diagnostics;

/// <summary>
/// The area under the ROC curve, with the variance of DeLong, DeLong and Clarke-Pearson. Its interval is Wilson's, for
/// the number of trials that has this variance.
/// <code>
/// AUC = P(a case with y = 1 scores above one with y = 0) + P(they tie) / 2
/// </code>
/// </summary>
internal static class Auc
{
    /// <summary>Null unless both outcomes occur.</summary>
    /// <param name="rising">The outcomes at each score, in the order of the scores.</param>
    /// <param name="z">The interval's half-width in standard errors.</param>
    public static Estimate? Of(IReadOnlyList<Tally> rising, double designEffect = 1, double z = Estimate.Z95)
    {
        double ones = rising.Sum(tally => (long)tally.Positives);
        double zeros = rising.Sum(tally => (long)tally.Negatives);
        if (ones == 0 || zeros == 0)
            return null;

        var auc = AreaOf(rising.Select(tally => ((double)tally.Negatives, (double)tally.Positives)));
        var variance = 0.0;
        Tally below = default;
        foreach (var tally in rising)
        {
            // A case's placement is the share of the other outcome's cases that it is rightly ordered against.
            var ofOne = (below.Negatives + (tally.Negatives / 2.0)) / zeros;
            var ofZero = 1 - ((below.Positives + (tally.Positives / 2.0)) / ones);
            variance += tally.Positives * (ofOne - auc) * (ofOne - auc) / (ones * Math.Max(1, ones - 1));
            variance += tally.Negatives * (ofZero - auc) * (ofZero - auc) / (zeros * Math.Max(1, zeros - 1));
            below += tally;
        }

        // The variance of a few cases can be 0 by luck, so it is never taken as less than that of one more case.
        var rarer = Math.Min(ones, zeros);
        var trials = auc is > 0 and < 1 ? auc * (1 - auc) / (variance + (0.25 / (rarer * rarer))) : rarer;

        // No AUC varies more than a rate of the rarer outcome's count does (van Dantzig), however close to 1 it is.
        return Estimate.OfRate(auc, Math.Max(trials, rarer) / designEffect, z);
    }

    /// <summary>The AUC that b would have if it were the true chance of each case.</summary>
    public static double IfCalibrated(IEnumerable<Observed> rising) =>
        AreaOf(
            from cell in rising
            let ones = cell.Tally.Count * Millionths.ToDouble(cell.B)
            select (cell.Tally.Count - ones, ones)
        );

    private static double AreaOf(IEnumerable<(double Zeros, double Ones)> rising)
    {
        var area = 0.0;
        var (zerosBelow, allOnes) = (0.0, 0.0);
        foreach (var (zeros, ones) in rising)
        {
            area += ones * (zerosBelow + (zeros / 2));
            zerosBelow += zeros;
            allOnes += ones;
        }

        return area / (zerosBelow * allOnes);
    }
}
