using Cutpoint.Core.Timing;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Platform.Storage;

/// <summary>Reads interactions as the cases that figures are made from.</summary>
internal sealed class CaseStore(Database database, Scanner scanner)
{
    public async Task<Lineage> LineageAsync(long deploymentId)
    {
        await using var context = database.CreateContext();
        return await Lineage.ReadAsync(context, deploymentId);
    }

    /// <summary>Stops counting at that many, so it is no scan.</summary>
    public async Task<bool> HasMoreThanAsync(long deploymentId, int cases, CancellationToken cancellation)
    {
        IQueryable<long> Beyond(CutpointContext context) =>
            context
                .Interactions.Where(row => row.DeploymentId == deploymentId && row.CreatedAt >= 0)
                .OrderBy(row => row.CreatedAt)
                .Select(row => row.CreatedAt)
                .Skip(cases);

        return await scanner.PageAsync(Beyond, limit: 1, cancellation) is not [];
    }

    /// <summary>Scans all of the deployment's interactions.</summary>
    public async Task<(long Cases, long WithOutcome)> CountAsync(long deploymentId)
    {
        IQueryable<KeyValuePair<bool, long>> Query(CutpointContext context) =>
            from row in context.Committed(context.Interactions)
            where row.DeploymentId == deploymentId
            group row by row.Y != null into alike
            select KeyValuePair.Create(alike.Key, alike.LongCount());

        var counts = await scanner.ReadAsync(Query).ToDictionaryAsync();
        return (counts.Values.Sum(), counts.GetValueOrDefault(true));
    }

    /// <summary>Streams all cases, in the order in which they were stored.</summary>
    public IAsyncEnumerable<CaseOnRecord> All(
        long deploymentId,
        CancellationToken cancellation,
        bool withScores = true
    ) =>
        scanner.ReadAsync(
            context =>
                context
                    .Committed(context.Interactions)
                    .Where(row => row.DeploymentId == deploymentId && row.CreatedAt >= 0)
                    .OrderBy(row => row.CreatedAt)
                    .ThenBy(row => row.Id)
                    .Select(withScores ? CaseOnRecord.Projection : CaseOnRecord.WithoutScores),
            cancellation
        );

    /// <summary>The last cases to have been decided in these days. Those with and without a date of their own have an index each.</summary>
    public async Task<List<CaseOnRecord>> NewestAsync(
        long deploymentId,
        DaySpan days,
        int limit,
        CancellationToken cancellation
    )
    {
        var (start, end) = (Moment.StartOf(days.From), Moment.StartOf(days.To));
        IQueryable<Interaction> Dated(CutpointContext context) =>
            from row in context.Committed(context.Interactions)
            where
                row.DeploymentId == deploymentId
                && row.DecidedAt != null
                && row.DecidedAt >= start
                && row.DecidedAt < end
            orderby row.DecidedAt descending, row.Id descending
            select row;

        var found = await scanner.PageAsync(
            context => Dated(context).Select(CaseOnRecord.Projection),
            limit,
            cancellation
        );
        var undated = 0;
        var (last, idBelow) = (end - 1, (string?)null);
        while (undated < limit)
        {
            IQueryable<Interaction> Stored(CutpointContext context) =>
                from row in context.Committed(context.Interactions)
                where
                    row.DeploymentId == deploymentId
                    && row.CreatedAt >= 0
                    && row.CreatedAt >= start
                    && row.CreatedAt <= last
                where idBelow == null || row.CreatedAt < last || row.Id.CompareTo(idBelow) < 0
                orderby row.CreatedAt descending, row.Id descending
                select row;

            var page = await scanner.PageAsync(Stored, limit, cancellation);
            found.AddRange(page.Where(row => row.DecidedAt is null).Select(CaseOnRecord.Of));
            undated += page.Count(row => row.DecidedAt is null);
            if (page.Count < limit)
                break;

            // The rows of a file share one time, so this passes over the rest of a dated one.
            (last, idBelow) = page[^1].DecidedAt is null
                ? (page[^1].CreatedAt, page[^1].Id)
                : (page[^1].CreatedAt - 1, null);
        }

        return [.. found.OrderByDescending(each => each.Case.DecidedAt).Take(limit)];
    }
}
