using System.Security.Cryptography;
using System.Text;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>Lets each token be used once, across replicas and restarts.</summary>
internal sealed class UsedTokenStore(Database database)
{
    /// <summary>Far more than the clocks of two replicas differ.</summary>
    private const long Margin = TimeSpan.MicrosecondsPerHour;

    /// <summary>False if it has been used.</summary>
    public async Task<bool> TryAddAsync(string name, DateTime expires)
    {
        var id = IdOf(name);
        var expiresAt = Timestamp.From(expires);
        var added = await database.WriteAsync(context =>
            context.Database.ExecuteSqlAsync(
                $"INSERT INTO used_tokens (id, expires_at) VALUES ({id}, {expiresAt}) ON CONFLICT DO NOTHING"
            )
        );
        return added == 1;
    }

    public async Task<bool> HasAsync(string name)
    {
        var id = IdOf(name);
        await using var context = database.CreateContext();
        return await context.UsedTokens.AnyAsync(token => token.Id == id);
    }

    /// <summary>Notes that whatever has one of these names, and expires by then, is revoked.</summary>
    public static async Task RevokeAsync(Transaction transaction, IEnumerable<string> names, long until)
    {
        List<string> ids = [.. names.Select(IdOf).Distinct()];
        await transaction.Context.UsedTokens.Where(token => ids.Contains(token.Id)).ExecuteDeleteAsync();
        transaction.Context.UsedTokens.AddRange(ids.Select(id => new UsedToken { Id = id, ExpiresAt = until }));
        await transaction.Context.SaveChangesAsync();
    }

    public async Task<bool> IsRevokedAsync(IEnumerable<string> names, long expiresAt)
    {
        List<string> ids = [.. names.Select(IdOf)];
        await using var context = database.CreateContext();
        return await context.UsedTokens.AnyAsync(token => ids.Contains(token.Id) && token.ExpiresAt >= expiresAt);
    }

    public async Task PurgeAsync()
    {
        var before = Timestamp.Now - Margin;

        // Looked for first, so that an idle service writes nothing.
        await using var reading = database.CreateContext();
        if (await reading.UsedTokens.AnyAsync(token => token.ExpiresAt < before))
        {
            await database.WriteAsync(context =>
                context.UsedTokens.Where(token => token.ExpiresAt < before).ExecuteDeleteAsync()
            );
        }
    }

    private static string IdOf(string name) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)));
}
