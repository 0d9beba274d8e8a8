using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

internal sealed class CookieKeyStore(Database database)
{
    public async Task<List<string>> ListAsync()
    {
        await using var context = database.CreateContext(ConnectionPool.Reserved);
        return await context.CookieKeys.Select(key => key.Xml).ToListAsync();
    }

    /// <summary>Does nothing if there is a key from today already.</summary>
    public Task AddAsync(string xml)
    {
        var day = (DateTime.UtcNow - DateTime.UnixEpoch).Days;
        return database.WriteAsync(
            context =>
                context.Database.ExecuteSqlAsync(
                    $"INSERT INTO cookie_keys (id, xml) VALUES ({day}, {xml}) ON CONFLICT DO NOTHING"
                ),
            ConnectionPool.Reserved
        );
    }
}
