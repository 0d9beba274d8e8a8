using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

internal sealed class KeyStore(Database database)
{
    /// <summary>From another store. A key that both have, as a configured one, is revoked if either revoked it.</summary>
    public static async Task CopyAsync(CutpointContext context, ApiKey key)
    {
        await InsertAsync(context, key);
        await context
            .ApiKeys.Where(row => row.Id == key.Id && row.RevokedAt == null)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.RevokedAt, key.RevokedAt));
    }

    public async Task AddAsync(ApiKey key, string createdBy)
    {
        await using var transaction = await database.BeginAsync(ConnectionPool.Reserved);
        if (await InsertAsync(transaction.Context, key))
        {
            await AuditEventStore.AddAsync(
                transaction.Context,
                EventOf(AuditEventKind.KeyCreated, key, key.CreatedAt, createdBy)
            );
        }

        await transaction.CommitAsync();
    }

    public async Task<List<ApiKey>> ListAsync()
    {
        await using var context = database.CreateContext(ConnectionPool.Reserved);
        return await context.ApiKeys.OrderBy(key => key.CreatedAt).ToListAsync();
    }

    /// <summary>False if there is no such key.</summary>
    public async Task<bool> RevokeAsync(string id, string revokedBy)
    {
        await using var transaction = await database.BeginAsync(ConnectionPool.Reserved);
        var wanted = transaction.Context.ApiKeys.Where(key => key.Id == id);
        if (await wanted.FirstOrDefaultAsync() is not { } found)
            return false;

        var now = Timestamp.Now;
        if (
            await wanted
                .Where(key => key.RevokedAt == null)
                .ExecuteUpdateAsync(set => set.SetProperty(key => key.RevokedAt, now)) == 1
        )
        {
            await AuditEventStore.AddAsync(
                transaction.Context,
                EventOf(AuditEventKind.KeyRevoked, found, now, revokedBy)
            );
        }

        await transaction.CommitAsync();
        return true;
    }

    /// <summary>Leaves a key that is already there as it is, also a revoked one, and then returns false.</summary>
    private static async Task<bool> InsertAsync(CutpointContext context, ApiKey key) =>
        await context.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO api_keys (id, hash, role, deployment, label, created_at, revoked_at)
            VALUES ({key.Id}, {key.Hash}, {key.Role}, {key.Deployment}, {key.Label},
                {key.CreatedAt}, {key.RevokedAt})
            ON CONFLICT DO NOTHING
            """
        ) == 1;

    private static AuditEvent EventOf(AuditEventKind kind, ApiKey key, long at, string by) =>
        new()
        {
            Kind = kind,
            CreatedAt = at,
            CreatedBy = by,
            Deployment = key.Deployment,
            KeyId = key.Id,
            Role = key.Role,
            Label = key.Label,
        };
}
