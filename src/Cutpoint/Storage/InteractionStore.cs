using System.Runtime.CompilerServices;
using Cutpoint.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Storage;

/// <summary>A place in the order of interactions, which is by time and then by id.</summary>
internal sealed record Position(long CreatedAt, string Id);

/// <param name="From">Inclusive.</param>
/// <param name="To">Exclusive.</param>
internal sealed record InteractionFilter(
    string? Id = null, int? Level = null, long? From = null, long? To = null, bool? Pending = null, Position? After = null, bool NewestFirst = false);

/// <summary>Reads interactions.</summary>
internal sealed class InteractionStore(Database database)
{
    public async Task<Interaction?> FindAsync(long deploymentId, string id)
    {
        await using var context = database.CreateContext();
        return await context.Interactions.FirstOrDefaultAsync(row => row.DeploymentId == deploymentId && row.Id == id);
    }

    /// <summary>Streams from one snapshot of the database.</summary>
    public async IAsyncEnumerable<Interaction> ListAsync(long deploymentId, InteractionFilter filter, int? limit = null, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        await using var context = database.CreateContext();
        context.Database.SetCommandTimeout(0);

        // LINQ cannot compare rows, and without that a page deep in an import would scan all before it.
        var rows = filter switch
        {
            { After: { } at, NewestFirst: true } => context.Interactions.FromSql($"SELECT * FROM interactions WHERE (created_at, id) < ({at.CreatedAt}, {at.Id})"),
            { After: { } at } => context.Interactions.FromSql($"SELECT * FROM interactions WHERE (created_at, id) > ({at.CreatedAt}, {at.Id})"),
            _ => context.Interactions.AsQueryable(),
        };
        rows = context.Committed(rows).Where(row => row.DeploymentId == deploymentId);
        rows = filter.Id is { } id ? rows.Where(row => row.Id == id) : rows.Where(row => row.CreatedAt >= 0);
        rows = filter.Level is { } level ? rows.Where(row => row.Level == level) : rows;
        rows = filter.From is { } from ? rows.Where(row => row.CreatedAt >= from) : rows;
        rows = filter.To is { } to ? rows.Where(row => row.CreatedAt < to) : rows;
        rows = filter.Pending is { } pending ? rows.Where(row => (row.Y == null) == pending) : rows;
        rows = filter.NewestFirst ? rows.OrderByDescending(row => row.CreatedAt).ThenByDescending(row => row.Id) : rows.OrderBy(row => row.CreatedAt).ThenBy(row => row.Id);

        await foreach (var row in (limit is { } count ? rows.Take(count) : rows).AsAsyncEnumerable().WithCancellation(cancellation))
            yield return row;
    }

    /// <summary>Streams the cases that were decided here and have an outcome, oldest first.</summary>
    public async IAsyncEnumerable<(int B, bool Decision, bool? Action, bool Y)> DecidedWithOutcomes(long deploymentId, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await using var context = database.CreateContext();
        context.Database.SetCommandTimeout(0);
        var rows = context.Interactions
            .Where(row => row.DeploymentId == deploymentId && row.CreatedAt >= 0 && row.Decision != null && row.Y != null)
            .OrderBy(row => row.CreatedAt).ThenBy(row => row.Id)
            .Select(row => new { row.B, row.Decision, row.Action, row.Y });
        await foreach (var row in rows.AsAsyncEnumerable().WithCancellation(cancellation))
            yield return (row.B, row.Decision!.Value, row.Action, row.Y!.Value);
    }

    /// <summary>Scans all of the deployment's interactions.</summary>
    public async Task<Volume> VolumeAsync(long deploymentId)
    {
        await using var context = database.CreateContext();
        context.Database.SetCommandTimeout(0);
        var groups = await context.Committed(context.Interactions).Where(row => row.DeploymentId == deploymentId)
            .GroupBy(row => new { row.Decision, row.Action, Known = row.Y != null })
            .Select(group => new { group.Key.Decision, group.Key.Action, group.Key.Known, Count = group.LongCount(), Oldest = group.Min(row => row.CreatedAt) })
            .ToListAsync();

        Share Of(bool? decision, bool actedOnly = false)
        {
            var matching = groups.FindAll(group => group.Decision == decision && (!actedOnly || group.Action is true));
            return new Share(matching.Sum(group => group.Count), matching.Where(group => group.Known).Sum(group => group.Count));
        }

        return new Volume(Of(true), Of(false), Of(false, actedOnly: true), Of(null), groups.Where(group => !group.Known).Min(group => (long?)group.Oldest));
    }

    /// <summary>Scans all interactions.</summary>
    public async Task<Dictionary<long, long>> PendingByDeploymentAsync()
    {
        await using var context = database.CreateContext();
        context.Database.SetCommandTimeout(0);
        return await context.Committed(context.Interactions).Where(row => row.Y == null).GroupBy(row => row.DeploymentId)
            .Select(group => new { group.Key, Count = group.LongCount() }).ToDictionaryAsync(group => group.Key, group => group.Count);
    }

    /// <summary>Every log entry about the interaction, oldest first.</summary>
    public async Task<List<LogEntry>> HistoryAsync(Interaction interaction)
    {
        await using var context = database.CreateContext();
        List<LogEntry> entries = [];
        for (var version = interaction.OutcomeVersion; version is not null; version = entries[^1].PreviousVersion)
            entries.Add(await context.Log.SingleAsync(entry => entry.DeploymentId == interaction.DeploymentId && entry.Version == version));
        entries.Reverse();
        return entries;
    }
}
