using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>Who the callers on record are.</summary>
internal sealed class PeopleStore(Database database)
{
    /// <summary>A key counts as the signed-in person who made it, directly or through other keys.</summary>
    public static async Task<bool> AreOnePersonAsync(Transaction transaction, string caller, string other)
    {
        var makers = await MakersAsync(transaction.Context);
        string PersonBehind(string name) =>
            makers.Of(name).LastOrDefault() is { } first && first.StartsWith("token:", StringComparison.Ordinal)
                ? first
                : name;

        return PersonBehind(caller) == PersonBehind(other);
    }

    public async Task<KeyMakers> MakersAsync()
    {
        await using var context = database.CreateContext();
        return await MakersAsync(context);
    }

    public Task RememberAsync(string caller, string name) =>
        database.WriteAsync(context =>
            context.Database.ExecuteSqlAsync(
                $"INSERT INTO people (id, name) VALUES ({caller}, {name}) ON CONFLICT (id) DO UPDATE SET name = {name}"
            )
        );

    /// <summary>For those of the callers that are a person who has signed in, or a key with a label.</summary>
    public async Task<Dictionary<string, string>> NamesAsync(IEnumerable<string> callers)
    {
        List<string> wanted = [.. callers.Distinct()];
        await using var context = database.CreateContext();
        var people = context.People.Select(person => new { person.Id, person.Name });
        var keys = context
            .ApiKeys.Where(key => key.Label != "")
            .Select(key => new { Id = "key:" + key.Id, Name = key.Label });
        return await people
            .Concat(keys)
            .Where(each => wanted.Contains(each.Id))
            .ToDictionaryAsync(each => each.Id, each => each.Name);
    }

    private static async Task<KeyMakers> MakersAsync(CutpointContext context) =>
        new(
            await context
                .AuditEvents.Where(row => row.Kind == AuditEventKind.KeyCreated)
                .OrderByDescending(row => row.Id)
                .ToListAsync()
        );
}
