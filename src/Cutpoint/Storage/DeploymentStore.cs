using System.Security.Cryptography;
using Cutpoint.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Storage;

/// <summary>Deployments' rows and logs.</summary>
internal sealed class DeploymentStore(Database database)
{
    // Few enough to keep a chunk off the large object heap.
    private const int ChunkEntries = 2500;
    private const int ChunksAhead = 3;

    /// <summary>All deployments, or the one with this name.</summary>
    public async Task<List<DeploymentRow>> ListAsync(string? name = null)
    {
        await using var context = database.CreateContext();
        return await context.Deployments.Where(row => row.Name != null && (name == null || row.Name == name)).ToListAsync();
    }

    /// <summary>Makes the row and entry 0 of its log. False if the name is taken.</summary>
    public async Task<bool> CreateAsync(string name, string settings, string createdBy)
    {
        await using var transaction = await database.BeginAsync();
        var (context, now, secret) = (transaction.Context, Timestamp.Now, RandomNumberGenerator.GetBytes(32));
        if (await context.Database.ExecuteSqlAsync($"INSERT INTO deployments (name, version, secret, created_at) VALUES ({name}, 0, {secret}, {now}) ON CONFLICT DO NOTHING") == 0)
            return false;

        var id = await context.Deployments.Where(row => row.Name == name).Select(row => row.Id).SingleAsync();
        await transaction.LockLogAsync(id);
        await transaction.AppendAndCommitAsync([new LogEntry { DeploymentId = id, Version = 0, Kind = EntryKind.Settings, Detail = settings, CreatedAt = now, CreatedBy = createdBy }]);
        return true;
    }

    /// <summary>Frees the name and stops all writes; <see cref="PurgeAsync"/> removes the rows. False if interactions forbid it.</summary>
    public async Task<bool> DeleteAsync(long id, bool force)
    {
        await using var transaction = await database.BeginAsync();
        await transaction.LockLogAsync(id);

        // Changing the unique name waits for decisions that are being inserted, so the check below sees them all.
        await transaction.Context.Deployments.Where(row => row.Id == id).ExecuteUpdateAsync(set => set.SetProperty(row => row.Name, (string?)null));
        if (!force && await transaction.Context.Interactions.AnyAsync(row => row.DeploymentId == id))
            return false;
        await transaction.CommitAsync();
        return true;
    }

    /// <summary>Removes what deleted deployments have left.</summary>
    public async Task PurgeAsync(CancellationToken cancellation = default)
    {
        await using var context = database.CreateContext();
        foreach (var id in await context.Deployments.Where(row => row.Name == null).Select(row => row.Id).ToListAsync(cancellation))
        {
            await database.DeleteInChunksAsync($"DELETE FROM interactions WHERE (deployment_id, id) IN (SELECT deployment_id, id FROM interactions WHERE deployment_id = {id} LIMIT {Database.ChunkRows})", cancellation);
            await database.DeleteInChunksAsync($"DELETE FROM log WHERE (deployment_id, version) IN (SELECT deployment_id, version FROM log WHERE deployment_id = {id} LIMIT {Database.ChunkRows})", cancellation);
            await database.DeleteInChunksAsync($"DELETE FROM deployments WHERE id = {id}", cancellation);
        }
    }

    public async Task<List<LogEntry>> EntriesAsync(long deploymentId, long after, int limit, bool withOutcomes)
    {
        await using var context = database.CreateContext();
        return await context.Log
            .Where(entry => entry.DeploymentId == deploymentId && entry.Version > after && (withOutcomes || entry.InteractionId == null))
            .OrderBy(entry => entry.Version).Take(limit).ToListAsync();
    }

    /// <summary>Streams the entries after one version and up to another, in order, reading a few chunks ahead on other threads.</summary>
    public async Task ReadLogAsync(long deploymentId, long after, long upTo, Action<LogChange> apply)
    {
        var reads = new Queue<Task<List<LogChange>>>();
        while (after < upTo || reads.Count > 0)
        {
            for (; after < upTo && reads.Count < ChunksAhead; after += ChunkEntries)
            {
                var from = after;
                reads.Enqueue(Task.Run(() => ReadChunkAsync(deploymentId, from, Math.Min(upTo, from + ChunkEntries))));
            }

            (await reads.Dequeue()).ForEach(apply);
        }
    }

    private async Task<List<LogChange>> ReadChunkAsync(long deploymentId, long after, long upTo)
    {
        // One number per entry: each further column would cost a rebuild as much again as the row itself.
        const string Sql = """
            SELECT ((((version - @p1) * 256 + kind) * 128 + COALESCE(level, 0)) * 1048576 + COALESCE(b, 0)) * 16
                + COALESCE(CAST(y AS integer) + 1, 0) * 4 + COALESCE(CAST(previous_y AS integer) + 1, 0), detail
            FROM log WHERE deployment_id = @p0 AND version > @p1 AND version <= @p2 ORDER BY version
            """;
        await using var connection = await database.ConnectAsync();
        await using var command = connection.Command(Sql, deploymentId, after, upTo);
        await using var row = await command.ExecuteReaderAsync();
        var changes = new List<LogChange>((int)(upTo - after));
        while (await row.ReadAsync())
        {
            var packed = row.GetInt64(0);
            var kind = (EntryKind)((packed >> 31) & 255);
            var detail = kind is EntryKind.Settings or EntryKind.Import or EntryKind.Pin ? row.GetString(1) : null;
            changes.Add(new LogChange(after + (packed >> 39), kind, (int)(packed >> 24) & 127, (int)(packed >> 4) & 1048575, Bit(packed >> 2), Bit(packed), detail));
        }

        return changes;

        static bool? Bit(long bits) => (bits & 3) == 0 ? null : (bits & 3) == 2;
    }
}
