using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>A stored checkpoint, without its content.</summary>
/// <param name="IsOfLog">The log still has the entry that it was made at.</param>
internal sealed record CheckpointInfo(LogHead Head, long ReplayCost, bool IsOfLog);

internal sealed class CheckpointStore(Database database)
{
    /// <summary>Newest first. It is plain SQL, since a start would wait for EF Core to compile it.</summary>
    public async Task<List<CheckpointInfo>> ListAsync(long deploymentId, ConnectionPool pool)
    {
        const string Sql = """
            SELECT c.version, c.stamp, c.work,
                COALESCE((SELECT created_at FROM log WHERE deployment_id = @p0 AND version = c.version), 0)
            FROM checkpoints c WHERE deployment_id = @p0 ORDER BY version DESC
            """;
        await using var connection = await database.ConnectAsync(pool);
        await using var command = connection.Command(Sql, deploymentId);
        await using var row = await command.ExecuteReaderAsync();
        List<CheckpointInfo> found = [];
        while (await row.ReadAsync())
        {
            var head = new LogHead(deploymentId, Version: row.GetInt64(0), Stamp: row.GetInt64(1));
            found.Add(new CheckpointInfo(head, ReplayCost: row.GetInt64(2), IsOfLog: row.GetInt64(3) == head.Stamp));
        }

        return found;
    }

    /// <summary>Null if it has been deleted meanwhile.</summary>
    public async Task<byte[]?> ContentAsync(LogHead head, ConnectionPool pool)
    {
        const string Sql = "SELECT content FROM checkpoints WHERE deployment_id = @p0 AND version = @p1";
        await using var connection = await database.ConnectAsync(pool);
        await using var command = connection.Command(Sql, head.DeploymentId, head.Version);
        return await command.ExecuteScalarAsync() as byte[];
    }

    /// <summary>Another replica may store the same one. None is stored for a deployment that has been deleted.</summary>
    public Task AddAsync(LogHead head, long work, byte[] content) =>
        database.WriteAsync(context =>
            context.Database.ExecuteSqlAsync(
                $"""
                INSERT INTO checkpoints (deployment_id, version, stamp, work, content)
                SELECT id, {head.Version}, {head.Stamp}, {work}, {content} FROM deployments
                WHERE id = {head.DeploymentId} AND name IS NOT NULL ON CONFLICT DO NOTHING
                """
            )
        );

    public async Task RemoveAsync(IEnumerable<CheckpointInfo> checkpoints)
    {
        foreach (var (id, version, stamp) in checkpoints.Select(checkpoint => checkpoint.Head))
        {
            await database.WriteAsync(context =>
                context
                    .Checkpoints.Where(row => row.DeploymentId == id && row.Version == version && row.Stamp == stamp)
                    .ExecuteDeleteAsync()
            );
        }
    }
}
