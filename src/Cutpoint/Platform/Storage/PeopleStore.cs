using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>Readable names for the callers on record.</summary>
internal sealed class PeopleStore(Database database)
{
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
