namespace Cutpoint.Core.Diagnostics;

internal enum Suitability
{
    Suits,

    /// <summary>Outcomes of 1 get rarer as b rises.</summary>
    Reversed,

    /// <summary>The rate falls somewhere along b, and by enough to cost much.</summary>
    NotRising,
}

internal static class SuitabilityExtensions
{
    /// <summary>As a share of what is at stake in all the cases.</summary>
    private const double MuchLost = 0.02;

    extension(Suitability)
    {
        /// <summary>Whether thresholds on b can serve these cases at all.</summary>
        public static Suitability Of(Evidence evidence, Utility utility)
        {
            var checks = new AlignmentChecks(evidence);
            var trends = evidence.Strata.ToDictionary(level => level, level => checks.OfLevel(level).Trend);
            if (Plausibility.IsReversed(evidence) && !trends.ContainsValue("rises"))
                return Suitability.Reversed;

            var lost = evidence
                .Strata.Where(level => trends[level] is "falls" or "dips")
                .Sum(level => LostByThreshold(evidence.BinsAt(level), utility));
            var stake =
                evidence.Strata.Sum(level => evidence.BinsAt(level).Sum(bin => bin.Tally.Count)) * utility.Stake;
            return lost > MuchLost * stake ? Suitability.NotRising : Suitability.Suits;
        }
    }

    /// <summary>What a level's best threshold loses against the better decision in each bin.</summary>
    private static double LostByThreshold(List<Bin> bins, Utility utility)
    {
        var worths = bins.ConvertAll(bin =>
            bin.Tally.Count * (((double)utility.Gain * bin.Rate) - ((double)utility.Loss * (1 - bin.Rate)))
        );
        return worths.Where(worth => worth > 0).Sum()
            - Enumerable.Range(0, worths.Count + 1).Max(first => worths.Skip(first).Sum());
    }
}
