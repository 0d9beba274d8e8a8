using Cutpoint.Core.Timing;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>A deployment's open day, and the reading of its cases by day.</summary>
internal static class DayStore
{
    /// <summary>
    /// Ends the days before this one. It is a transaction of its own, so that decisions wait only for this and not for
    /// the counting of those days.
    /// </summary>
    public static async Task OpenAsync(Database database, long deploymentId, int day)
    {
        var start = Moment.StartOf(day);
        await using var transaction = await database.BeginAsync();
        await transaction.HoldOffDecisionsAsync(deploymentId);
        await transaction
            .Context.Deployments.Where(row => row.Id == deploymentId && !(row.OpenFrom >= start))
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.OpenFrom, start));
        await transaction.CommitAsync();
    }

    /// <summary>
    /// With the log locked: makes this the open day, as the log is about to have it. It fails unless that or a later
    /// one has been opened.
    /// </summary>
    public static async Task SettleAsync(Transaction transaction, long deploymentId, int day)
    {
        var start = Moment.StartOf(day);
        var settled = await transaction
            .Context.Deployments.Where(row => row.Id == deploymentId && row.OpenFrom >= start)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.OpenFrom, start));
        if (settled == 0)
            throw new LogReplacedException();
    }

    /// <summary>For a deployment that has no horizon any more.</summary>
    public static Task OpenAllAsync(Transaction transaction, long deploymentId) =>
        transaction
            .Context.Deployments.Where(row => row.Id == deploymentId)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.OpenFrom, (long?)null));

    /// <summary>Adds the cases of these days to the census. With the log locked, their outcomes stand still.</summary>
    public static async Task CountAsync(Transaction transaction, long deploymentId, DaySpan days, Census census)
    {
        var from = Moment.StartOf(days.From);
        var to = Moment.StartOf(days.To);
        var context = transaction.Context;
        var rows = context.Committed(context.Interactions).Where(row => row.DeploymentId == deploymentId);

        // Apart, so that each can use its index.
        IQueryable<Interaction>[] parts =
        [
            rows.Where(row =>
                row.CreatedAt >= 0 && row.CreatedAt >= from && row.CreatedAt < to && row.DecidedAt == null
            ),
            rows.Where(row => row.DecidedAt != null && row.DecidedAt >= from && row.DecidedAt < to),
        ];
        var lineage = await Lineage.ReadAsync(context, deploymentId);
        foreach (var part in parts)
        {
            var cases = part.Select(row => new
            {
                Dated = DatedCase.Stored(
                    row.DecidedAt ?? row.CreatedAt,
                    row.Level,
                    row.B,
                    row.Withheld == true ? false : row.Decision,
                    row.Action,
                    row.Y,
                    row.OutcomeAt
                ),
                Scores = new CaseScores(row.Model ?? 0, row.B, row.Scores),
            });
            await foreach (var each in cases.AsAsyncEnumerable())
                census.Add(each.Dated with { B = lineage.CountedB(each.Scores) });
        }
    }
}
