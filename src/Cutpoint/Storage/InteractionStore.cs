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
        rows = rows.Where(row => row.DeploymentId == deploymentId);
        rows = filter.Id is { } id ? rows.Where(row => row.Id == id) : rows.Where(row => row.CreatedAt >= 0);
        rows = filter.Level is { } level ? rows.Where(row => row.Level == level) : rows;
        rows = filter.From is { } from ? rows.Where(row => row.CreatedAt >= from) : rows;
        rows = filter.To is { } to ? rows.Where(row => row.CreatedAt < to) : rows;
        rows = filter.Pending is { } pending ? rows.Where(row => (row.Y == null) == pending) : rows;
        rows = filter.NewestFirst ? rows.OrderByDescending(row => row.CreatedAt).ThenByDescending(row => row.Id) : rows.OrderBy(row => row.CreatedAt).ThenBy(row => row.Id);

        await foreach (var row in (limit is { } count ? rows.Take(count) : rows).AsAsyncEnumerable().WithCancellation(cancellation))
            yield return row;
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
