using Cutpoint.Core;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;

namespace Cutpoint.Features.Audit;

/// <summary>Where a census of the stored interactions differs from what the log has counted.</summary>
internal static class CountDifferences
{
    public static IEnumerable<string> Between(Census stored, LogProjection projection)
    {
        var names = projection.Settings.Levels.Names;
        var withoutH = stored.WithoutH ?? new Census(stored.Calendar);
        return
        [
            .. OfMature(stored, projection.Learner.Counts, level => $"level {UserText.Quote(names[level])}"),
            .. OfMature(withoutH, projection.Learner.WithoutH.Counts, _ => "without h"),
            .. OfYoung(stored, projection.Casebook).Union(OfYoung(withoutH, projection.Casebook.WithoutH!)),
        ];
    }

    private static IEnumerable<string> OfMature(Census stored, Counts counts, Func<int, string> nameOf)
    {
        for (var level = 0; level < counts.LevelCount; level++)
            counts[level].Cells().ForEach(cell => stored.Mature.Add(level, cell.B, default(Tally) - cell.Tally));

        foreach (var (level, (b, surplus)) in stored.Mature.Cells.Where(each => each.Cell.Tally != default))
        {
            yield return $"{nameOf(level)}, b {Millionths.ToDouble(b)}: "
                + $"the interactions differ from the log by {surplus.Negatives:+0;-0;0} outcomes of 0 and "
                + $"{surplus.Positives:+0;-0;0} of 1";
        }
    }

    private static IEnumerable<string> OfYoung(Census stored, Casebook casebook)
    {
        static HashSet<KeyValuePair<int, Cohort>> CohortsOf(DayCount? day) => [.. day?.Bands ?? []];

        static HashSet<KeyValuePair<Loss, int>> LossesOf(DayCount? day) => day is null ? [] : [.. day.Lost.Counts];
        static bool Agree(DayCount? a, DayCount? b) =>
            CohortsOf(a).SetEquals(CohortsOf(b)) && LossesOf(a).SetEquals(LossesOf(b));

        var logged = casebook.Young;
        return stored
            .Days.Keys.Where(day => !stored.Calendar.IsMature(day))
            .Union(logged.Keys)
            .Order()
            .Where(day => !Agree(stored.Days.GetValueOrDefault(day), logged.GetValueOrDefault(day)))
            .Select(day =>
                $"the young cases of {DateOnly.FromDayNumber(day):O} differ from those that the log has counted"
            );
    }
}
