using System.Linq.Expressions;
using Cutpoint.Core;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Platform.Storage;

/// <summary>A case with the texts that it holds as numbers.</summary>
internal readonly record struct CaseOnRecord(Case Case, string? Subject, string? Groups, string? OtherScores)
{
    public CaseScores Scores => new(Case.Model, Case.B, OtherScores);

    public Case WithoutGroups() => Case with { Subject = SubjectKey.Of(Subject) };
}

/// <summary>Reads interactions as the cases that figures are made from.</summary>
internal sealed class CaseStore(Database database, Scanner scanner)
{
    private static readonly Expression<Func<Interaction, CaseOnRecord>> AsCase = row => new CaseOnRecord(
        new Case
        {
            DecidedAt = row.DecidedAt ?? row.CreatedAt,
            IsDated = IsDated(row.ImportId, row.DecidedAt),
            Level = row.Level,
            H = row.H,
            B = row.B,
            Model = OrZero(row.Model),
            Stakes = new Stakes(OrZero(row.Gain), OrZero(row.Loss)),
            Chance = row.Chance,
            Decision = row.Decision,
            Probability = row.Probability ?? 0,
            Action = row.Action,
            Y = row.Y,
            Value = row.Value,

            // No delay can be had where the decision has no date.
            OutcomeAt = row.ImportId == null || row.DecidedAt != null || row.Y == null ? row.OutcomeAt : null,
            IsBlind = OrZero(row.Blind),
            IsUnasked = OrZero(row.Unasked),
            IsWithheld = OrZero(row.Withheld),
            Stretch = new Stretch(OrZero(row.Stretch), OrZero(row.ShowShare)),
        },
        row.Subject,
        row.Groups,
        row.Scores
    );

    public static Func<Interaction, CaseOnRecord> ToCase { get; } = AsCase.Compile();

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
    public IAsyncEnumerable<CaseOnRecord> All(long deploymentId, CancellationToken cancellation) =>
        scanner.ReadAsync(
            context =>
                context
                    .Committed(context.Interactions)
                    .Where(row => row.DeploymentId == deploymentId && row.CreatedAt >= 0)
                    .OrderBy(row => row.CreatedAt)
                    .ThenBy(row => row.Id)
                    .Select(AsCase),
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

        var found = await scanner.PageAsync(context => Dated(context).Select(AsCase), limit, cancellation);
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
            found.AddRange(page.Where(row => row.DecidedAt is null).Select(ToCase));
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

    /// <summary>EF Core leaves this and the next to the service. Most such columns are null, which PostgreSQL sends for far less than a zero.</summary>
    private static T OrZero<T>(T? value)
        where T : struct => value.GetValueOrDefault();

    private static bool IsDated(long? importId, long? decidedAt) => importId is null || decidedAt is not null;
}
