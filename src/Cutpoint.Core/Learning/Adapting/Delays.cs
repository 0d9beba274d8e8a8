using Cutpoint.Core.Counting;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning.Adapting;

/// <summary>How long outcomes take, from the newest mature cases.</summary>
internal static class Delays
{
    private const int EnoughOfEach = 1000;
    private const int MinOfEach = 100;

    /// <summary>For each age group; null while the mature cases are too few to say.</summary>
    public static List<ToCome>? ToComeIn(Timeline timeline)
    {
        if (timeline.Calendar.Horizon is not { } horizon || timeline.Young.ByAge.Count == 0)
            return null;

        var (known, total) = KnownByAge(timeline.Mature.All, horizon.Days);
        if (Math.Min(total.Negatives, total.Positives) < MinOfEach)
            return null;

        return timeline.Young.ByAge.ConvertAll(group =>
        {
            double cases = 0,
                zeros = 0,
                ones = 0;
            foreach (var (day, count) in group.Days)
            {
                var tally = day > timeline.ReportedUntil ? default : known[timeline.ReportedUntil - day];
                cases += count;
                zeros += count * tally.Negatives;
                ones += count * tally.Positives;
            }

            // Half an outcome on each side keeps a delay that was never seen from being impossible.
            return new ToCome(
                OfZeros: 1 - (((zeros / cases) + 0.5) / (total.Negatives + 1)),
                OfOnes: 1 - (((ones / cases) + 0.5) / (total.Positives + 1))
            );
        });
    }

    /// <summary>How many outcomes were known at each age in days, and how many in the end.</summary>
    private static (Tally[] Known, Tally Total) KnownByAge(List<Era> eras, int horizonDays)
    {
        var known = new Tally[horizonDays + 1];
        Tally total = default;
        for (
            var index = eras.Count - 1;
            index >= 0 && Math.Min(total.Negatives, total.Positives) < EnoughOfEach;
            index--
        )
        {
            if (eras[index].Delays.ContainsKey(DayCount.UnknownDelay))
                continue;
            foreach (var (days, tally) in eras[index].Delays)
                known[days] += tally;
            foreach (var tally in eras[index].Outcomes.Values)
                total += tally;
        }

        for (var age = 1; age < known.Length; age++)
            known[age] += known[age - 1];

        // Outcomes that were withdrawn since keep their delays.
        return (
            known,
            new Tally(Math.Max(total.Negatives, known[^1].Negatives), Math.Max(total.Positives, known[^1].Positives))
        );
    }
}
