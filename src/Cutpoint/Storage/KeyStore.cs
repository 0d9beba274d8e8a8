using Cutpoint.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Storage;

internal sealed class KeyStore(Database database)
{
    /// <summary>Leaves a key that is already there as it is, also a revoked one.</summary>
    public static Task<int> InsertAsync(CutpointContext context, ApiKey key) => context.Database.ExecuteSqlAsync($"""
        INSERT INTO api_keys (id, hash, role, deployment, label, created_at, revoked_at)
        VALUES ({key.Id}, {key.Hash}, {(int)key.Role}, {key.Deployment}, {key.Label}, {key.CreatedAt}, {key.RevokedAt}) ON CONFLICT DO NOTHING
        """);

    public Task AddAsync(ApiKey key) => database.WriteAsync(context => InsertAsync(context, key));

    public async Task<List<ApiKey>> ListAsync()
    {
        await using var context = database.CreateContext();
        return await context.ApiKeys.OrderBy(key => key.CreatedAt).ToListAsync();
    }

    /// <summary>False if there is no such key.</summary>
    public async Task<bool> RevokeAsync(string id)
    {
        var now = Timestamp.Now;
        return await database.WriteAsync(context => context.ApiKeys.Where(key => key.Id == id).ExecuteUpdateAsync(set => set.SetProperty(key => key.RevokedAt, key => key.RevokedAt ?? now))) > 0;
    }
}
