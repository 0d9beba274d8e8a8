using System.Runtime.InteropServices;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Timing;
using static System.FormattableString;

namespace Cutpoint.Core.Diagnostics;

/// <summary>
/// The distribution of reporting delays, and the tests for informative censoring. Give it only cases that are to get an
/// outcome.
/// </summary>
public sealed class Arrivals
{
    public const string Code = "outcomes_uneven";

    // Small enough for a report that is read every day.
    private const double SignificanceLevel = 1e-4;
    private const double StandardErrors = 4;

    /// <summary>The quicker outcome's median delay is at most this share of the other's.</summary>
    private const double MaxMedianRatio = 0.8;

    /// <summary>The share of an outcome that may come after the horizon.</summary>
    private const double LateShare = 0.1;

    // Known outcomes are suspect if at least this share is out, and their odds are this many times off the model's.
    private const double MinPendingShare = 0.2;
    private const double MinOddsRatio = 1.6;

    /// <summary>Leaving out a smaller share of the cases moves a threshold by too little to matter.</summary>
    private const double MinLeftOutShare = 0.1;

    private readonly Dictionary<int, Tally> delays = [];
    private readonly Dictionary<int, Day> days = [];
    private readonly Dictionary<int, long> lost = [];
    private int lastOutcomeDay;

    /// <summary>Of the cases' <see cref="Subjects"/>.</summary>
    internal double DesignEffect { get; set; } = 1;

    /// <summary>The delay in days within which nine in ten of the known outcomes came; 0 without any.</summary>
    public int UsualDelay => Quantile(0.9, tally => tally.Count);

    public void Add(in DatedCase each)
    {
        AddCases(each.Day, each.Y, count: 1, sumOfB: each.B);
        if (each is not { Y: { } y, OutcomeDay: { } known })
            return;

        AddDelay(known - each.Day, y, count: 1);
        lastOutcomeDay = Math.Max(lastOutcomeDay, known);
    }

    /// <param name="y">Their reported outcome.</param>
    public void AddCases(int day, bool? y, long count, long sumOfB)
    {
        var expected = sumOfB / (double)Millionths.One;
        CollectionsMarshal.GetValueRefOrAddDefault(days, day, out _) += y is { } known
            ? new Day(TallyOf(known, count), expected, Pending: 0)
            : new Day(Known: default, Expected: 0, Pending: count);
    }

    /// <summary>In place of <see cref="AddCases"/>, for cases that are on record as lost to follow-up.</summary>
    internal void AddLost(int day, long count) => CollectionsMarshal.GetValueRefOrAddDefault(lost, day, out _) += count;

    public void AddDelay(int delayDays, bool y, long count) =>
        CollectionsMarshal.GetValueRefOrAddDefault(delays, delayDays, out _) += TallyOf(y, count);

    /// <summary>A warning if the outcomes that count are not a fair sample of all.</summary>
    public Finding? Warning(Horizon? horizon, int today) =>
        horizon is null ? OneComesSooner() ?? OneIsHeldBack() : HorizonIsPassed(horizon) ?? AreMissing(horizon, today);

    /// <summary>
    /// A warning if many mature cases are left out for want of an outcome. That is a bias where one outcome comes
    /// sooner, since the cases with the other have had longer to get lost.
    /// </summary>
    /// <param name="usesLost">The learner uses the cases that are on record as lost.</param>
    internal Finding? LossWarning(Horizon? horizon, int today, bool usesLost)
    {
        if (horizon is null || Sooner() is not var (y, _, _))
            return null;

        var mature = Sum(days.Where(day => today - day.Key > horizon.Days));
        var onRecord = lost.Where(day => today - day.Key > horizon.Days).Sum(day => day.Value);
        var overdue = horizon.Outcome is null ? mature.Pending : 0;
        var leftOut = overdue + (usesLost ? 0 : onRecord);
        var all = mature.Known.Count + mature.Pending + onRecord;
        if (leftOut == 0 || Estimate.OfRate((double)leftOut / all, all / DesignEffect).Low < MinLeftOutShare)
            return null;

        string?[] advice =
        [
            overdue == 0
                ? null
                : Invariant(
                    $"Send their outcomes, or say when each was last seen: with {Slots.Of("event", y ? "--event 1" : "--event 0")} for a file that has the date of last contact, or by reporting the case as lost."
                ),
            usesLost ? null : "Use the adaptive learner, which learns from lost cases without this bias.",
        ];
        return new Finding(
            "lost_to_follow_up",
            Invariant(
                $"{leftOut:N0} of the {all:N0} mature cases have no outcome, and are left out. Outcomes {Slots.OfOutcome(y)} come sooner, so leaving those cases out makes them look more common than they are."
            ),
            string.Join(' ', advice.OfType<string>())
        );
    }

    private static Tally TallyOf(bool y, long count) => y ? new(0, checked((int)count)) : new(checked((int)count), 0);

    private static Func<Tally, long> CountOf(bool y) => tally => tally.CountOf(y);

    private static Day Sum(IEnumerable<KeyValuePair<int, Day>> some) =>
        some.Aggregate(default(Day), (sum, day) => sum + day.Value);

    /// <summary>
    /// The outcome that the known ones have clearly more of than the model expects, while many are out.
    /// </summary>
    private bool? Overrepresented(Day cases, double minPendingShare = MinPendingShare)
    {
        var ((zeros, ones), expected, pending) = cases;
        double known = cases.Known.Count;
        if (known == 0 || pending < minPendingShare * (known + pending))
            return null;

        var rate = Math.Clamp(expected / known, 0.001, 0.999);
        var excess = (ones - (known * rate)) / Math.Sqrt(DesignEffect * ((known * rate * (1 - rate)) + 1));
        var odds = (ones + 0.5) / (zeros + 0.5) / (rate / (1 - rate));
        return Math.Abs(excess) > StandardErrors && Math.Max(odds, 1 / odds) > MinOddsRatio ? excess > 0 : null;
    }

    private static string DescribeImbalance(Day cases, bool y)
    {
        var expected = (y ? cases.Expected : cases.Known.Count - cases.Expected) / cases.Known.Count;
        var share = (double)CountOf(y)(cases.Known) / cases.Known.Count;
        return Invariant(
            $"{Figures.Percent(share)} of the {cases.Known.Count:N0} known outcomes are {(y ? 1 : 0)}, where the model expects {Figures.Percent(expected)}"
        );
    }

    /// <summary>The outcome that clearly comes sooner, if one does, with its median delay and the other's.</summary>
    private (bool Y, int Quick, int Slow)? Sooner()
    {
        var test = TrendTest
            .OfRanks(delays.OrderBy(delay => delay.Key).Select(delay => delay.Value))
            .With(DesignEffect);
        var sooner = test.PValueOfFall < test.PValueOfRise;
        var quick = Quantile(0.5, CountOf(sooner));
        var slow = Quantile(0.5, CountOf(!sooner));
        var isClear =
            Math.Min(test.PValueOfFall, test.PValueOfRise) <= SignificanceLevel && quick < MaxMedianRatio * slow;
        return isClear ? (sooner, quick, slow) : null;
    }

    private Finding? OneComesSooner()
    {
        if (Sooner() is not var (sooner, quick, slow))
            return null;

        return new Finding(
            Code,
            Invariant(
                $"Outcomes {Slots.OfOutcome(sooner)} arrive sooner: half are known within {Figures.Count(quick, "day")}, against {slow:N0} for the others. "
            )
                + "Counted as they come, they make recent cases look "
                + (sooner ? "better" : "worse")
                + " than they are.",
            Invariant(
                $"Set a horizon (horizonDays, or --horizon-days) of at least {Quantile(0.99, tally => tally.Count):N0} days, and use the adaptive learner."
            )
        );
    }

    /// <summary>In a young book the slow outcome has not come at all yet, so there are no delays to compare.</summary>
    private Finding? OneIsHeldBack()
    {
        var all = Sum(days);
        var room = (all.Known.Count + all.Pending) / 10;
        Day oldest = default;
        foreach (var day in days.OrderBy(day => day.Key).TakeWhile(_ => oldest.Known.Count + oldest.Pending <= room))
            oldest += day.Value;

        // Once the oldest cases are finished, their delays tell.
        if (
            oldest.Pending < MinPendingShare * (oldest.Known.Count + oldest.Pending)
            || Overrepresented(all) is not { } y
        )
        {
            return null;
        }

        return new Finding(
            Code,
            Invariant(
                $"Outcomes {Slots.OfOutcome(y)} seem to arrive sooner: {DescribeImbalance(all, y)}, and {all.Pending:N0} cases are still pending."
            ),
            "Set a horizon (horizonDays, or --horizon-days) to how long an outcome can take, and use the adaptive learner. "
                + $"If only outcomes {Slots.OfOutcome(y)} are ever reported, also set outcomeAtHorizon to {(y ? 0 : 1)}."
        );
    }

    private Finding? HorizonIsPassed(Horizon horizon)
    {
        // An outcome that would have been assumed anyway does no harm by being late.
        bool[] mattering = horizon.Outcome is { } assumed ? [!assumed] : [false, true];
        foreach (var y in mattering)
        {
            var all = delays.Values.Sum(CountOf(y));
            var late = delays.Where(delay => delay.Key > horizon.Days).Sum(delay => CountOf(y)(delay.Value));
            if (late < 10 || Estimate.OfRate((double)late / all, all / DesignEffect).Low <= LateShare)
                continue;

            return new Finding(
                Code,
                Invariant(
                    $"The horizon of {Figures.Count(horizon.Days, "day")} is too short: {late:N0} of the {all:N0} outcomes {Slots.OfOutcome(y)} came later."
                ),
                Invariant(
                    $"Raise horizonDays to at least {Quantile(0.99, CountOf(y)):N0}. If the model is only about what happens within {Figures.Count(horizon.Days, "day")}, read the file with {Slots.Of("event", y ? "--event 1" : "--event 0")} instead, so that a later event counts as none."
                )
            );
        }

        return null;
    }

    private Finding? AreMissing(Horizon horizon, int today) =>
        horizon.Outcome is { } assumed
            ? ReportsHaveStopped(horizon, today, assumed)
            : OneIsNeverReported(horizon, today) ?? OneIsReportedLate(horizon, today);

    private Finding? OneIsNeverReported(Horizon horizon, int today)
    {
        var mature = Sum(days.Where(day => today - day.Key > horizon.Days));
        if (Overrepresented(mature) is not { } y)
            return null;

        return new Finding(
            Code,
            Invariant(
                $"{mature.Pending:N0} cases are past the horizon of {Figures.Count(horizon.Days, "day")} without an outcome. Among the others, {DescribeImbalance(mature, y)}."
            ),
            $"If outcomes {Slots.OfOutcome(!y)} take longer, raise horizonDays. If they are never reported, set outcomeAtHorizon to {(y ? 0 : 1)}."
        );
    }

    /// <summary>As where a file is some weeks old, or the good outcomes come once a month.</summary>
    private Finding? OneIsReportedLate(Horizon horizon, int today)
    {
        var mature = days.Where(day => today - day.Key > horizon.Days).OrderBy(day => day.Key).ToList();
        var finished = ReportingLag.CountFinished(
            mature.ConvertAll(day => (day.Value.Known.Count + day.Value.Pending, day.Value.Pending))
        );
        var (earlier, newest) = (Sum(mature[..finished]).Known, Sum(mature[finished..]));
        if (earlier.Count == 0)
            return null;

        var likeEarlier = newest with { Expected = (double)newest.Known.Count * earlier.Positives / earlier.Count };
        if (Overrepresented(likeEarlier, minPendingShare: 0) is not { } y)
            return null;

        var since = mature[finished].Key;
        return new Finding(
            Code,
            Invariant(
                $"{newest.Pending:N0} cases since {DateOnly.FromDayNumber(since):O} are past the horizon without an outcome. Their outcomes {Slots.OfOutcome(!y)} seem not to be reported yet, which makes those {Slots.OfOutcome(y)} look more common than they are."
            ),
            Invariant(
                $"Send the newer outcomes. If they always come so late, raise horizonDays to at least {today - since:N0}."
            )
        );
    }

    /// <summary>Mature cases would then be given the assumed outcome for want of news.</summary>
    private Finding? ReportsHaveStopped(Horizon horizon, int today, bool assumed)
    {
        var reported = CountOf(!assumed);
        var earlier = Sum(days.Where(day => day.Key + horizon.Days <= lastOutcomeDay));
        var unheard = days.Where(day => day.Key + horizon.Days > lastOutcomeDay && day.Key + horizon.Days < today)
            .ToList();
        double ShareAfter(int age) =>
            (double)delays.Where(delay => delay.Key > age).Sum(delay => reported(delay.Value))
            / delays.Values.Sum(reported);
        var rate = (double)reported(earlier.Known) / (earlier.Known.Count + earlier.Pending);
        var expected = rate * unheard.Sum(day => day.Value.Pending * ShareAfter(lastOutcomeDay - day.Key));
        return expected >= ReportingLag.MinExpected * DesignEffect
            ? new Finding(
                Code,
                Invariant(
                    $"No outcome has become known since {DateOnly.FromDayNumber(lastOutcomeDay):O}. Among the cases that have passed the horizon since, about {Figures.RoundedUp(expected):N0} more outcomes {Slots.OfOutcome(!assumed)} were to be expected, and the figures count them as outcomes {Slots.OfOutcome(assumed)}."
                ),
                "Check the feed, and send the newer outcomes. If they always come so late, raise horizonDays."
            )
            : null;
    }

    private int Quantile(double share, Func<Tally, long> count)
    {
        var left = share * delays.Values.Sum(count);
        foreach (var (delay, tally) in delays.OrderBy(delay => delay.Key))
        {
            left -= count(tally);
            if (left <= 0)
                return delay;
        }

        return 0;
    }

    /// <param name="Expected">The sum of b over the cases with a known outcome.</param>
    private readonly record struct Day(Tally Known, double Expected, long Pending)
    {
        public static Day operator +(Day a, Day b) =>
            new(a.Known + b.Known, a.Expected + b.Expected, a.Pending + b.Pending);
    }
}
