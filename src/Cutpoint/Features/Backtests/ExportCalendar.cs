using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Backtests;

/// <summary>Says which of a file's cases can be scored: those that were mature on the day after its export.</summary>
internal static class ExportCalendar
{
    /// <param name="notes">What the user should know of that.</param>
    public static Calendar Of(
        IEnumerable<Case> cases,
        LearnerSettings learning,
        FileSettings settings,
        out List<string> notes
    )
    {
        notes = [];
        var lastDay = settings.AsOf?.Day
            ?? cases.Max(each => (int?)Moment.DayOf(each.OutcomeAt ?? each.DecidedAt))
            ?? 0;
        var calendar = learning.CalendarOn(lastDay + 1);
        if (calendar.Horizon is not { } horizon)
            return calendar;

        // If every young case has a dated outcome, waiting would change nothing.
        calendar = calendar with { Selective = calendar.Selective || settings.Unacted == UnactedOutcome.Pending };
        var young = cases.Where(each => !calendar.IsMature(each.Day));
        if (young.All(each => each.ToDated().OutcomeDay is not null))
            calendar = calendar with { Today = calendar.Today + horizon.Days };

        var mature = cases.Where(each => calendar.IsMature(each.Day) && calendar.OutcomeOf(each.ToDated()) is not null);
        if (!mature.Any())
        {
            notes.Add(
                "No case with an outcome is past the horizon by the file's last date, so only early outcomes are scored. "
                    + "Those are not a fair sample, so do not rely on these figures."
            );
            return calendar with { Horizon = null };
        }

        if (young.Count() is > 0 and var unscored)
        {
            notes.Add(
                $"The {unscored:N0} cases within the horizon of the file's last date are not scored: only their early outcomes are known."
            );
        }
        if (mature.Count(each => each.Y is null) is > 0 and var assumed)
        {
            notes.Add(
                $"{assumed:N0} cases were past the horizon without an outcome by the file's last date, and are taken as {(horizon.Outcome is true ? 1 : 0)}."
            );
        }
        return calendar;
    }
}
