using Cutpoint.Core.Timing;
using static System.FormattableString;

namespace Cutpoint.Core.Diagnostics;

public sealed partial class Arrivals
{
    /// <summary>The share of an outcome that may come after the horizon.</summary>
    private const double LateShare = 0.1;

    /// <summary>Leaving out a smaller share of the cases moves a threshold by too little to matter.</summary>
    private const double MinLeftOutShare = 0.1;

    /// <summary>
    /// A warning if many mature cases are left out for want of an outcome. That is a bias where one outcome comes
    /// sooner, since the cases with the other have had longer to get lost.
    /// </summary>
    /// <param name="usesLost">The learner uses the cases that are on record as lost.</param>
    internal Finding? LossWarning(Horizon? horizon, int today, bool usesLost)
    {
        if (horizon is null || delays.Sooner(DesignEffect) is not var (y, _, _))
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

    private Finding? HorizonIsPassed(Horizon horizon)
    {
        // An outcome that would have been assumed anyway does no harm by being late.
        bool[] mattering = horizon.Outcome is { } assumed ? [!assumed] : [false, true];
        foreach (var y in mattering)
        {
            var (all, late) = (delays.Count(y), delays.Count(y, after: horizon.Days));
            if (late < 10 || Estimate.OfRate((double)late / all, all / DesignEffect).Low <= LateShare)
                continue;

            return new Finding(
                Code,
                Invariant(
                    $"The horizon of {Figures.Count(horizon.Days, "day")} is too short: {late:N0} of the {all:N0} outcomes {Slots.OfOutcome(y)} came later."
                ),
                Invariant(
                    $"Raise horizonDays to at least {delays.Quantile(0.99, y):N0}. If the model is only about what happens within {Figures.Count(horizon.Days, "day")}, read the file with {Slots.Of("event", y ? "--event 1" : "--event 0")} instead, so that a later event counts as none."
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

        var expected = (double)newest.Known.Count * earlier.Positives / earlier.Count;
        var likeEarlier = new Day(new ObservedAndExpected(newest.Known, expected), newest.Pending);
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
        var earlier = Sum(days.Where(day => day.Key + horizon.Days <= lastOutcomeDay));
        var unheard = days.Where(day => day.Key + horizon.Days > lastOutcomeDay && day.Key + horizon.Days < today)
            .ToList();
        double ShareAfter(int age) => (double)delays.Count(!assumed, after: age) / delays.Count(!assumed);
        var rate = (double)earlier.Known.CountOf(!assumed) / (earlier.Known.Count + earlier.Pending);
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
}
