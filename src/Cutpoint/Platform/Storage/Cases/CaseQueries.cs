using Cutpoint.Core.Timing;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Platform.Storage;

/// <summary>The rules of a <see cref="Calendar"/> as queries.</summary>
internal static class CaseQueries
{
    // Moment.DayOf, as constants that a query can hold.
    public const long DayLength = TimeSpan.MicrosecondsPerDay;
    public const long DayZero = -719_162 * DayLength;

    /// <summary>The rows that have, or that lack, a reported or an assumed outcome.</summary>
    public static IQueryable<Interaction> WithOutcome(
        this IQueryable<Interaction> rows,
        Calendar calendar,
        bool wanted = true
    )
    {
        if (calendar.Horizon?.Outcome is null)
            return rows.Where(row => (row.Y != null) == wanted);

        var youngFrom = Moment.StartOf(calendar.FirstYoungDay);
        var needsNoAction = !calendar.Selective;
        var horizonDays = calendar.Horizon.Days;
        return rows.Where(row =>
            (
                row.Y != null
                || (
                    (row.DecidedAt ?? row.CreatedAt) < youngFrom
                    && (needsNoAction || (row.Action ?? (row.Withheld == null && row.Decision != false)))
                    && (
                        row.OutcomeAt == null
                        || ((row.OutcomeAt.Value - DayZero) / DayLength)
                            - (((row.DecidedAt ?? row.CreatedAt) - DayZero) / DayLength)
                            >= horizonDays
                    )
                )
            ) == wanted
        );
    }

    /// <summary>A case that is to get no outcome, because it was not acted on, is neither awaited nor overdue.</summary>
    public static IQueryable<Interaction> With(
        this IQueryable<Interaction> rows,
        CaseStatus status,
        Calendar calendar,
        bool isSelective
    )
    {
        var youngFrom = calendar.Horizon is null ? long.MinValue : Moment.StartOf(calendar.FirstYoungDay);
        var horizonDays = calendar.Horizon?.Days ?? int.MaxValue;
        var (wantsLost, wantsYoung) = (status == CaseStatus.Lost, status == CaseStatus.Awaited);
        var open = rows.WithOutcome(calendar, wanted: false)
            .Where(row =>
                (
                    row.OutcomeAt != null
                    && ((row.OutcomeAt.Value - DayZero) / DayLength)
                        - (((row.DecidedAt ?? row.CreatedAt) - DayZero) / DayLength)
                        < horizonDays
                ) == wantsLost
            );
        return wantsLost
            ? open
            : open.Where(row =>
                ((row.DecidedAt ?? row.CreatedAt) >= youngFrom) == wantsYoung
                && (!isSelective || (row.Action ?? (row.Withheld == null && row.Decision != false)))
            );
    }
}
