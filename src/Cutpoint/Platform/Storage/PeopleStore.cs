using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>Who the callers on record are.</summary>
internal sealed class PeopleStore(Database database)
{
    /// <summary>A key counts as the signed-in person who made it, directly or through other keys.</summary>
    public static async Task<bool> AreOnePersonAsync(Transaction transaction, string caller, string other)
    {
        // Newest first, since a key is made after its maker.
        var made = await transaction
            .Context.AuditEvents.Where(row => row.Kind == AuditEventKind.KeyCreated)
            .OrderByDescending(row => row.Id)
            .ToListAsync();

        string PersonBehind(string name)
        {
            var maker = name;
            foreach (var key in made)
                maker = maker == $"key:{key.KeyId}" ? key.CreatedBy : maker;
            return maker.StartsWith("token:", StringComparison.Ordinal) ? maker : name;
        }

        return PersonBehind(caller) == PersonBehind(other);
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
}
