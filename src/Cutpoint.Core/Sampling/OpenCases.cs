using System.Runtime.InteropServices;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Timing;
using static System.FormattableString;

namespace Cutpoint.Core.Sampling;

/// <summary>
/// Finds right truncation: an export of closed cases, whose last stretch has only those that finished early. The older
/// cases show how many of that stretch should still be open.
/// <code>
/// expected open = Σ over its cases of the share of older delays that exceed the days to the file's end
/// </code>
/// </summary>
internal sealed class OpenCases(Horizon? horizon)
{
    public const string Code = "open_cases_missing";
    public const string UndatedCode = "outcomes_undated";

    private const int DelaysPerHorizon = 32;
    private const int MinOlder = 30;

    // The stretch is suspect if at least so many, and this share, should be open, and under a quarter of that are.
    private const int MinExpected = 10;
    private const double MinExpectedShare = 0.1;
    private const double ShareFound = 0.25;

    private const int Open = -1;

    private readonly int step = Math.Max(1, (horizon?.Days ?? 0) / DelaysPerHorizon);

    /// <summary>By the day of the decision, and the delay rounded down or <see cref="Open"/>.</summary>
    private readonly Dictionary<(int Day, int Delay, bool? Y), int> cases = [];

    private int latestDay;

    /// <summary>Give it only cases that are to get an outcome.</summary>
    public void Add(in DatedCase each)
    {
        if (horizon is null)
            return;

        latestDay = Math.Max(latestDay, each.Day + (each.Delay ?? each.LostAge ?? 0));
        var delay = each.Delay is { } days ? Math.Min(days, horizon.Days) / step * step : Open;
        CollectionsMarshal.GetValueRefOrAddDefault(cases, (each.Day, delay, each.Y), out _)++;
    }

    /// <summary>The first day of the stretch that lacks its open cases; null if none does.</summary>
    /// <param name="exportDay">Null to take the latest date of the cases.</param>
    public int? TruncatedFrom(int? exportDay)
    {
        if (horizon is null)
            return null;

        var lastDay = exportDay ?? latestDay;
        var firstDay = lastDay - horizon.Days + 1;
        var atHorizon = UndatedByNature(firstDay);
        var older = cases
            .Where(some =>
                some.Key.Day < firstDay
                && (some.Key.Delay != Open || (atHorizon is not null && some.Key.Y == atHorizon))
            )
            .AggregateBy(
                some => some.Key.Delay == Open ? horizon.Days : some.Key.Delay,
                0L,
                (sum, some) => sum + some.Value
            )
            .ToList();
        double finished = older.Sum(delay => delay.Value);
        if (finished < MinOlder)
            return null;

        double OpenAfter(int days) => older.Where(delay => delay.Key > days).Sum(delay => delay.Value) / finished;

        var recent = cases.Where(some => some.Key.Day >= firstDay).ToList();
        var expected = recent.Sum(some => some.Value * OpenAfter(lastDay - some.Key.Day));
        var found = recent.Where(some => some.Key.Delay == Open).Sum(some => some.Value);
        var isClear = expected >= Math.Max(MinExpected, MinExpectedShare * recent.Sum(some => some.Value));
        return isClear && found < ShareFound * expected ? firstDay : null;
    }

    /// <summary>
    /// The outcome that only fills the cell of open cases, as "repaid" does for a loan that has not defaulted so far: in
    /// the last stretch it has no date, while the other outcome has. With it, the day of the export.
    /// </summary>
    public (bool Y, int LastDay)? Placeholder(int? exportDay)
    {
        var lastDay = exportDay ?? latestDay;
        var recent = cases.Where(some => some.Key.Day > lastDay - horizon?.Days).ToList();
        int Count(bool y, bool isDated) =>
            recent.Where(some => some.Key.Y == y && some.Key.Delay != Open == isDated).Sum(some => some.Value);
        bool IsPlaceholder(bool y) =>
            Count(y, isDated: false) >= Math.Max(MinExpected, Count(y, isDated: true))
            && Count(!y, isDated: true) > Count(!y, isDated: false);

        return IsPlaceholder(true) ? (true, lastDay)
            : IsPlaceholder(false) ? (false, lastDay)
            : null;
    }

    public static Finding Warning(int firstDay, int leftOut) =>
        new(
            Code,
            Invariant(
                $"From {DateOnly.FromDayNumber(firstDay):O} on, the file has only cases that finished early, and lacks those that were still open. They are no fair sample, so their {leftOut:N0} rows are left out."
            ),
            $"Export the open cases too, with an empty outcome. If none were open, give the day of the export with {Slots.Of("asOf", "--as-of")}."
        );

    /// <summary>Some cases with one outcome have its date and many do not, while the other outcome mostly has.</summary>
    public static Finding? Undated(IEnumerable<Case> all)
    {
        var (dated, without) = (new long[2], new long[2]);
        foreach (var each in all.Where(each => each is { IsDated: true, Y: not null }))
            (each.OutcomeAt is null ? without : dated)[each.Y is true ? 1 : 0]++;
        double ShareWithout(int y) => (double)without[y] / Math.Max(1, dated[y] + without[y]);

        var y = ShareWithout(1) > ShareWithout(0) ? 1 : 0;
        return
            Math.Min(without[y], dated[y]) >= MinExpected
            && ShareWithout(y) is >= 0.05 and <= 0.9
            && ShareWithout(1 - y) < ShareWithout(y) / 4
            ? new Finding(
                UndatedCode,
                Invariant(
                    $"{without[y]:N0} cases with the outcome {Slots.Outcome(y == 1)} have no date for it, while {dated[y]:N0} have. A form that was never filled in is often exported so."
                ),
                "If their outcome is not really known, leave its cell empty. Counted as they are, they make that outcome look more common than it is."
            )
            : null;
    }

    /// <summary>The outcome that the older cases have without a date while the other has one, as "no event" has.</summary>
    private bool? UndatedByNature(int firstDay)
    {
        double ShareDated(bool y)
        {
            var older = cases.Where(some => some.Key.Day < firstDay && some.Key.Y == y).ToList();
            return (double)older.Where(some => some.Key.Delay != Open).Sum(some => some.Value)
                / older.Sum(some => some.Value);
        }
        return (ShareDated(false), ShareDated(true)) switch
        {
            (< 0.1, > 0.9) => false,
            (> 0.9, < 0.1) => true,
            _ => null,
        };
    }
}
