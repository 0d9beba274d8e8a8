using System.Security.Cryptography;
using System.Text;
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
