using Cutpoint.Core.Timing;
using Cutpoint.Core.Watching;
using static Cutpoint.Platform.Storage.CaseQueries;

namespace Cutpoint.Platform.Storage;

internal sealed record UnreportedCount(long DeploymentId, int Day, bool Acted, int? LostAge, long Count);

internal sealed record SettledCount(int Day, bool WasDecided, long Count);

internal sealed record OutcomeCount(int Level, int B, bool Y, int Count);

/// <summary>The sums over interactions that reports and warnings are made from.</summary>
internal sealed class SummaryStore(Scanner scanner)
{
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

    /// <summary>Scans for the cases that are mature and have an outcome.</summary>
    public ValueTask<List<SettledCount>> SettledByDayAsync(
        long deploymentId,
        Calendar calendar,
        CancellationToken cancellation
    )
    {
        IQueryable<SettledCount> Query(CutpointContext context) =>
            from row in context.Committed(context.Interactions).Settled(calendar, DaySpan.All)
            where row.DeploymentId == deploymentId
            group row by new
            {
                Day = ((row.DecidedAt ?? row.CreatedAt) - DayZero) / DayLength,
                WasDecided = row.Decision != null,
            } into alike
            select new SettledCount((int)alike.Key.Day, alike.Key.WasDecided, alike.LongCount());

        return scanner.ReadAsync(Query, cancellation).ToListAsync(cancellation);
    }

    /// <summary>Scans for a case that names its subject or was lost to follow-up.</summary>
    public async Task<bool> HasSubjectsOrLossesAsync(long deploymentId, CancellationToken cancellation)
    {
        IQueryable<int> Query(CutpointContext context) =>
            from row in context.Committed(context.Interactions)
            where row.DeploymentId == deploymentId && (row.Subject != null || (row.Y == null && row.OutcomeAt != null))
            select row.Level;

        return await scanner.ReadAsync(context => Query(context).Take(1), cancellation).AnyAsync(cancellation);
    }

    /// <summary>Scans all of the deployment's interactions.</summary>
    public ValueTask<List<DailyCount>> GroupsAsync(long deploymentId, CancellationToken cancellation = default)
    {
        IQueryable<DailyCount> Query(CutpointContext context) =>
            from row in context.Committed(context.Interactions)
            where row.DeploymentId == deploymentId
            group row by new
            {
                Day = ((row.DecidedAt ?? row.CreatedAt) - DayZero) / DayLength,
                row.Decision,
                row.Action,
                row.Y,
                LostOn = row.Y == null ? (row.OutcomeAt - DayZero) / DayLength : null,
            } into alike
            select new DailyCount(
                (int)alike.Key.Day,
                alike.Key.Decision,
                alike.Key.Action,
                alike.Key.Y,
                (int?)(alike.Key.LostOn - alike.Key.Day),
                alike.LongCount(),
                alike.Sum(row => (long)row.B),
                alike.Min(row => row.DecidedAt ?? row.CreatedAt),
                alike.Min(row => row.B),
                alike.Max(row => row.B)
            );

        return scanner.ReadAsync(Query, cancellation).ToListAsync(cancellation);
    }

    /// <summary>Scans the deployment's interactions that have both of their dates.</summary>
    public ValueTask<List<DelayCount>> DelaysAsync(long deploymentId, CancellationToken cancellation = default)
    {
        IQueryable<DelayCount> Query(CutpointContext context) =>
            from row in context.Committed(context.Interactions)
            where row.DeploymentId == deploymentId && row.Y != null && row.OutcomeAt != null
            where row.ImportId == null || row.DecidedAt != null
            let days = ((row.OutcomeAt!.Value - DayZero) / DayLength)
                - (((row.DecidedAt ?? row.CreatedAt) - DayZero) / DayLength)
            group row by new { days, row.Y } into alike
            select new DelayCount((int)alike.Key.days, alike.Key.Y!.Value, alike.LongCount());

        return scanner.ReadAsync(Query, cancellation).ToListAsync(cancellation);
    }

    /// <summary>Scans all interactions, for those without a reported outcome.</summary>
    public async Task<ILookup<long, UnreportedCount>> UnreportedByDeploymentAsync()
    {
        static IQueryable<UnreportedCount> Query(CutpointContext context) =>
            from row in context.Committed(context.Interactions)
            where row.Y == null
            group row by new
            {
                row.DeploymentId,
                Day = ((row.DecidedAt ?? row.CreatedAt) - DayZero) / DayLength,
                Acted = row.Action ?? row.Decision ?? true,
                LostOn = (row.OutcomeAt - DayZero) / DayLength,
            } into alike
            select new UnreportedCount(
                alike.Key.DeploymentId,
                (int)alike.Key.Day,
                alike.Key.Acted,
                (int?)(alike.Key.LostOn - alike.Key.Day),
                alike.LongCount()
            );

        return await scanner.ReadAsync(Query).ToLookupAsync(group => group.DeploymentId);
    }

    /// <summary>Scans for the outcomes of the mature cases of these days, assumed ones included.</summary>
    public IAsyncEnumerable<OutcomeCount> Outcomes(
        long deploymentId,
        Calendar calendar,
        DaySpan days,
        CancellationToken cancellation
    )
    {
        var assumed = calendar.Horizon?.Outcome ?? false;
        IQueryable<OutcomeCount> Query(CutpointContext context) =>
            from row in context.Committed(context.Interactions).Settled(calendar, days)
            where row.DeploymentId == deploymentId
            group row by new
            {
                row.Level,
                row.B,
                row.Y,
            } into alike
            select new OutcomeCount(alike.Key.Level, alike.Key.B, alike.Key.Y ?? assumed, alike.Count());

        return scanner.ReadAsync(Query, cancellation);
    }

    /// <summary>Scans for the levels and b of the cases of these days.</summary>
    public async Task<Inputs> InputsAsync(long deploymentId, DaySpan days, CancellationToken cancellation)
    {
        var firstTime = Math.Max(0, Moment.StartOf(days.From));
        IQueryable<DecidedCase> Newest(CutpointContext context) =>
            from row in context.Interactions
            where
                row.DeploymentId == deploymentId
                && row.CreatedAt >= 0
                && row.CreatedAt >= firstTime
                && row.Decision != null
            orderby row.CreatedAt descending, row.Id descending
            select new DecidedCase(row.Level, row.B, row.Decision!.Value);

        IQueryable<InputCount> All(CutpointContext context) =>
            from row in context.Committed(context.Interactions).DecidedIn(days)
            where row.DeploymentId == deploymentId
            group row by new
            {
                row.Level,
                B = row.B
                    - (row.B % (row.B < Inputs.FineBelow || row.B >= Inputs.FineFrom ? Inputs.FineStep : Inputs.Step)),
            } into alike
            select new InputCount(alike.Key.Level, alike.Key.B, alike.LongCount());

        var newest = await scanner.PageAsync(Newest, Inputs.MaxRecent, cancellation);
        return new Inputs(
            newest.Count == 0 ? [] : await scanner.ReadAsync(All, cancellation).ToListAsync(cancellation),
            newest
        );
    }
}
