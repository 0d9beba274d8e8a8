using Cutpoint.Core.Timing;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>Reads interactions.</summary>
internal sealed class InteractionStore(Database database, Scanner scanner)
{
    public async Task<Interaction?> FindAsync(long deploymentId, string id)
    {
        await using var context = database.CreateContext();
        return await context
            .Committed(context.Interactions)
            .FirstOrDefaultAsync(row => row.DeploymentId == deploymentId && row.Id == id);
    }

    /// <summary>A scan, since it may pass over any number of rows that are hidden or do not match.</summary>
    public ValueTask<List<Interaction>> ListAsync(
        long deploymentId,
        InteractionFilter filter,
        int limit,
        CancellationToken cancellation
    ) => scanner.PageAsync(context => Matching(context, deploymentId, filter), limit, cancellation);

    /// <summary>A scan too.</summary>
    public ValueTask<long> CountAsync(long deploymentId, InteractionFilter filter, CancellationToken cancellation) =>
        scanner
            .ReadAsync(
                context =>
                    Matching(context, deploymentId, filter)
                        .GroupBy(row => row.DeploymentId)
                        .Select(all => all.LongCount()),
                cancellation
            )
            .FirstOrDefaultAsync(cancellation);

    /// <summary>Scans for the cases that name their subject.</summary>
    public IAsyncEnumerable<Interaction> WithSubjectsAsync(long deploymentId, CancellationToken cancellation) =>
        scanner.ReadAsync(
            context =>
                context
                    .Committed(context.Interactions)
                    .Where(row => row.DeploymentId == deploymentId && row.Subject != null),
            cancellation
        );

    /// <summary>Whether this score of this subject has been shown since then, as that of another case.</summary>
    public async Task<bool> WasShownAsync(long deploymentId, string subject, int b, long since)
    {
        await using var context = database.CreateContext();
        return await context.Interactions.AnyAsync(row =>
            row.DeploymentId == deploymentId
            && row.CreatedAt >= 0
            && row.CreatedAt >= since
            && row.Subject == subject
            && row.B == b
            && row.Decision != null
            && row.Withheld == null
        );
    }

    /// <summary>The time of the newest row, hidden or not; 0 if there is none.</summary>
    public async Task<long> NewestTimeAsync(long deploymentId)
    {
        await using var context = database.CreateContext();
        return await context
            .Interactions.Where(row => row.DeploymentId == deploymentId && row.CreatedAt >= 0)
            .OrderByDescending(row => row.CreatedAt)
            .Select(row => row.CreatedAt)
            .FirstOrDefaultAsync();
    }

    /// <summary>By case, every log entry about it, oldest first.</summary>
    public async Task<ILookup<string, LogEntry>> HistoriesAsync(long deploymentId, IReadOnlyList<Interaction> rows)
    {
        await using var context = database.CreateContext();
        var histories = await LogStore.HistoriesAsync(context, deploymentId, rows.Select(row => row.OutcomeVersion));
        bool IsWhole(Interaction row) =>
            histories[row.Id].LastOrDefault()?.Version == row.OutcomeVersion
            && histories[row.Id].FirstOrDefault()?.PreviousVersion is null;
        return rows.All(IsWhole) ? histories : throw new LogReplacedException();
    }

    private static IQueryable<Interaction> Matching(
        CutpointContext context,
        long deploymentId,
        InteractionFilter filter
    )
    {
        var rows = context.Committed(Stretch(context, filter)).Where(row => row.DeploymentId == deploymentId);
        rows = filter.Id is { } id ? rows.Where(row => row.Id == id) : rows.Where(row => row.CreatedAt >= 0);
        rows = filter.Level is { } level ? rows.Where(row => row.Level == level) : rows;
        rows = filter.Pending is { } pending ? rows.WithOutcome(filter.Calendar, wanted: !pending) : rows;
        rows = filter.Overruled is { } overruled
            ? rows.Where(row =>
                row.Withheld == null
                && row.Decision != null
                && row.Action != null
                && (row.Action != row.Decision) == overruled
            )
            : rows;
        rows = filter.Status is { } status ? rows.With(status, filter.Calendar, filter.IsSelective) : rows;
        rows = filter.Subjects is { } subjects ? rows.Where(row => subjects.Contains(row.Subject)) : rows;
        if (filter.Decided != DaySpan.All)
        {
            var (start, end) = (Moment.StartOf(filter.Decided.From), Moment.StartOf(filter.Decided.To));
            rows = rows.Where(row =>
                (row.DecidedAt ?? row.CreatedAt) >= start && (row.DecidedAt ?? row.CreatedAt) < end
            );
        }
        rows = filter.OnlyImport is { } only ? rows.Where(row => row.ImportId == only) : rows;
        rows = filter.ExceptImport is { } except ? rows.Where(row => row.ImportId != except) : rows;
        return filter.NewestFirst
            ? rows.OrderByDescending(row => row.CreatedAt).ThenByDescending(row => row.Id)
            : rows.OrderBy(row => row.CreatedAt).ThenBy(row => row.Id);
    }

    /// <summary>
    /// One lower and one upper bound, compared as rows, which LINQ cannot do. With any other shape a planner may start
    /// at the looser bound, and a page deep in an import would scan all before it.
    /// </summary>
    private static IQueryable<Interaction> Stretch(CutpointContext context, InteractionFilter filter)
    {
        var (lower, upper) = filter.NewestFirst ? (filter.Until, filter.After) : (filter.After, filter.Until);
        var from = filter.From ?? 0;
        var to = filter.To ?? long.MaxValue;
        var low = lower?.CreatedAt >= from ? lower : Position.StartOf(from);
        var high = upper?.CreatedAt < to ? upper : Position.StartOf(to);
        return filter.NewestFirst
            ? context.Interactions.FromSql(
                $"""
                SELECT * FROM interactions WHERE (created_at, id) >= ({low.CreatedAt}, {low.Id})
                AND (created_at, id) < ({high.CreatedAt}, {high.Id})
                """
            )
            : context.Interactions.FromSql(
                $"""
                SELECT * FROM interactions WHERE (created_at, id) > ({low.CreatedAt}, {low.Id})
                AND (created_at, id) <= ({high.CreatedAt}, {high.Id})
                """
            );
    }
}
