using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Platform.Storage;

/// <summary>Who made each key.</summary>
/// <param name="made">Newest first, since a key is made after its maker.</param>
internal sealed class KeyMakers(List<AuditEvent> made)
{
    /// <summary>The caller who made this caller's key, the one who made theirs, and so on.</summary>
    public IEnumerable<string> Of(string caller)
    {
        foreach (var key in made)
        {
            if (caller != $"key:{key.KeyId}")
                continue;

            caller = key.CreatedBy;
            yield return caller;
        }
    }
}
