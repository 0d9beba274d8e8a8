using Cutpoint.Core.Timing;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>A case that was decided here and has its outcome.</summary>
internal sealed record SettledCase(int B, bool Decision, bool? Action, bool Y);

internal sealed record UnreportedGroup(long DeploymentId, int Day, bool Acted, long Count);

/// <summary>Reads interactions.</summary>
internal sealed class InteractionStore(Database database, Scanner scanner)
{
    // Moment.DayOf, as constants that a query can hold.
    private const long DayLength = TimeSpan.MicrosecondsPerDay;
    private const long DayZero = -719_162 * DayLength;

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

    /// <summary>Streams the mature cases that were decided here and have an outcome, oldest first.</summary>
    public IAsyncEnumerable<SettledCase> DecidedWithOutcomes(
        long deploymentId,
        Calendar calendar,
        CancellationToken cancellation
    )
    {
        var youngFrom = YoungFrom(calendar);
        var assumed = calendar.Horizon?.Outcome ?? false;
        IQueryable<SettledCase> Query(CutpointContext context) =>
            from row in WithOutcome(context.Interactions, calendar)
            where
                row.DeploymentId == deploymentId
                && row.CreatedAt >= 0
                && row.CreatedAt < youngFrom
                && row.Decision != null
            orderby row.CreatedAt, row.Id
            select new SettledCase(row.B, row.Decision!.Value, row.Action, row.Y ?? assumed);

        return scanner.ReadAsync(Query, cancellation);
    }

    /// <summary>Scans all of the deployment's interactions.</summary>
    public ValueTask<List<CaseGroup>> GroupsAsync(long deploymentId, CancellationToken cancellation = default)
    {
        IQueryable<CaseGroup> Query(CutpointContext context) =>
            from row in context.Committed(context.Interactions)
            where row.DeploymentId == deploymentId
            group row by new
            {
                Day = ((row.DecidedAt ?? row.CreatedAt) - DayZero) / DayLength,
                row.Decision,
                row.Action,
                row.Y,
            } into alike
            select new CaseGroup(
                (int)alike.Key.Day,
                alike.Key.Decision,
                alike.Key.Action,
                alike.Key.Y,
                alike.LongCount(),
                alike.Sum(row => (long)row.B),
                alike.Min(row => row.DecidedAt ?? row.CreatedAt)
            );

        return scanner.ReadAsync(Query, cancellation).ToListAsync(cancellation);
    }

    /// <summary>Scans the deployment's interactions that have both of their dates.</summary>
    public ValueTask<List<DelayGroup>> DelaysAsync(long deploymentId, CancellationToken cancellation = default)
    {
        IQueryable<DelayGroup> Query(CutpointContext context) =>
            from row in context.Committed(context.Interactions)
            where row.DeploymentId == deploymentId && row.Y != null && row.OutcomeAt != null
            where row.ImportId == null || row.DecidedAt != null
            let days = ((row.OutcomeAt!.Value - DayZero) / DayLength)
                - (((row.DecidedAt ?? row.CreatedAt) - DayZero) / DayLength)
            group row by new { days, row.Y } into alike
            select new DelayGroup((int)alike.Key.days, alike.Key.Y!.Value, alike.LongCount());

        return scanner.ReadAsync(Query, cancellation).ToListAsync(cancellation);
    }

    /// <summary>Scans all interactions, for those without a reported outcome.</summary>
    public async Task<ILookup<long, UnreportedGroup>> UnreportedByDeploymentAsync()
    {
        static IQueryable<UnreportedGroup> Query(CutpointContext context) =>
            from row in context.Committed(context.Interactions)
            where row.Y == null
            group row by new
            {
                row.DeploymentId,
                Day = ((row.DecidedAt ?? row.CreatedAt) - DayZero) / DayLength,
                Acted = row.Action ?? row.Decision ?? true,
            } into alike
            select new UnreportedGroup(alike.Key.DeploymentId, (int)alike.Key.Day, alike.Key.Acted, alike.LongCount());

        return await scanner.ReadAsync(Query).ToLookupAsync(group => group.DeploymentId);
    }

    /// <summary>Every log entry about the interaction, oldest first.</summary>
    public async Task<List<LogEntry>> HistoryAsync(Interaction interaction)
    {
        await using var context = database.CreateContext();
        List<LogEntry> entries = [];
        for (var version = interaction.OutcomeVersion; version is not null; version = entries[^1].PreviousVersion)
        {
            var entry = await context.Log.FirstOrDefaultAsync(entry =>
                entry.DeploymentId == interaction.DeploymentId && entry.Version == version
            );
            entries.Add(entry?.InteractionId == interaction.Id ? entry : throw new LogReplacedException());
        }

        entries.Reverse();
        return entries;
    }

    private static long YoungFrom(Calendar calendar) =>
        calendar.Horizon is null ? long.MaxValue : Moment.StartOf(calendar.FirstYoungDay);

    /// <summary>
    /// The rows that have, or that lack, a reported or an assumed outcome: <see cref="Calendar.Assumed"/> as a query.
    /// </summary>
    private static IQueryable<Interaction> WithOutcome(
        IQueryable<Interaction> rows,
        Calendar calendar,
        bool wanted = true
    )
    {
        if (calendar.Horizon?.Outcome is null)
            return rows.Where(row => (row.Y != null) == wanted);

        var youngFrom = YoungFrom(calendar);
        var needsNoAction = !calendar.Selective;
        return rows.Where(row =>
            (
                row.Y != null
                || (
                    (row.DecidedAt ?? row.CreatedAt) < youngFrom
                    && (needsNoAction || (row.Action ?? row.Decision ?? true))
                )
            ) == wanted
        );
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
        rows = filter.Pending is { } pending ? WithOutcome(rows, filter.Calendar, wanted: !pending) : rows;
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
