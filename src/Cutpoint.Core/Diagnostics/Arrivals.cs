using System.Runtime.InteropServices;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Timing;
using static System.FormattableString;

namespace Cutpoint.Core.Diagnostics;

/// <summary>
/// The distribution of reporting delays, and the tests for informative censoring. Give it only cases that are to get an
/// outcome.
/// </summary>
public sealed partial class Arrivals
{
    public const string Code = "outcomes_uneven";

    private const double StandardErrors = 4;

    // Known outcomes are suspect if at least this share is out, and their odds are this many times off the model's.
    private const double MinPendingShare = 0.2;
    private const double MinOddsRatio = 1.6;

    private readonly Delays delays = new();
    private readonly Dictionary<int, Day> days = [];
    private readonly Dictionary<int, long> lost = [];
    private int lastOutcomeDay;

    /// <summary>Of the cases' <see cref="Subjects"/>.</summary>
    internal double DesignEffect { get; set; } = 1;

    /// <summary>The delay in days within which nine in ten of the known outcomes came; 0 without any.</summary>
    public int UsualDelay => delays.Quantile(0.9);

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
            ? new Day(new ObservedAndExpected(TallyOf(known, count), expected), Pending: 0)
            : new Day(Sum: default, Pending: count);
    }

    /// <summary>In place of <see cref="AddCases"/>, for cases that are on record as lost to follow-up.</summary>
    internal void AddLost(int day, long count) => CollectionsMarshal.GetValueRefOrAddDefault(lost, day, out _) += count;

    public void AddDelay(int delayDays, bool y, long count) => delays.Add(delayDays, TallyOf(y, count));

    /// <summary>A warning if the outcomes that count are not a fair sample of all.</summary>
    public Finding? Warning(Horizon? horizon, int today) =>
        horizon is null ? OneComesSooner() ?? OneIsHeldBack() : HorizonIsPassed(horizon) ?? AreMissing(horizon, today);

    private static Tally TallyOf(bool y, long count) => y ? new(0, checked((int)count)) : new(checked((int)count), 0);

    private static Day Sum(IEnumerable<KeyValuePair<int, Day>> some) =>
        some.Aggregate(default(Day), (sum, day) => sum + day.Value);

    /// <summary>
    /// The outcome that the known ones have clearly more of than the model expects, while many are out.
    /// </summary>
    private bool? Overrepresented(Day cases, double minPendingShare = MinPendingShare)
    {
        var (((zeros, ones), expected), pending) = cases;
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
        var expected = cases.Sum.Expected(y) / cases.Known.Count;
        var share = (double)cases.Known.CountOf(y) / cases.Known.Count;
        return Invariant(
            $"{Figures.Percent(share)} of the {cases.Known.Count:N0} known outcomes are {(y ? 1 : 0)}, where the model expects {Figures.Percent(expected)}"
        );
    }

    private Finding? OneComesSooner()
    {
        if (delays.Sooner(DesignEffect) is not var (sooner, quick, slow))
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
                $"Set a horizon (horizonDays, or --horizon-days) of at least {delays.Quantile(0.99):N0} days, and use the adaptive learner."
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

    /// <param name="Sum">Of the cases with a known outcome, as the model expects them.</param>
    private readonly record struct Day(ObservedAndExpected Sum, long Pending)
    {
        public Tally Known => Sum.Outcomes;

        public static Day operator +(Day a, Day b) => new(a.Sum + b.Sum, a.Pending + b.Pending);
    }
}
