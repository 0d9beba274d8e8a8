using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

internal sealed class SessionStore(Database database)
{
    /// <summary>Replaces any with the same id, and clears away those that have expired.</summary>
    public Task SaveAsync(Session session) =>
        database.WriteAsync(async context =>
        {
            var now = Timestamp.Now;
            await context.Sessions.Where(row => row.Id == session.Id || row.ExpiresAt < now).ExecuteDeleteAsync();
            context.Sessions.Add(session);
            return await context.SaveChangesAsync();
        });

    public async Task<Session?> FindAsync(string id)
    {
        await using var context = database.CreateContext();
        return await context.Sessions.FirstOrDefaultAsync(row => row.Id == id);
    }

    public Task RemoveAsync(string id) =>
        database.WriteAsync(context => context.Sessions.Where(row => row.Id == id).ExecuteDeleteAsync());
}
