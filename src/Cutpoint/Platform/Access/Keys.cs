using System.Security.Cryptography;
using System.Text;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Platform.Access;

/// <summary>Makes API keys and their stored form.</summary>
internal static class Keys
{
    private const int IdCharacters = 12;

    public static string Generate() => "cp_" + RandomNumberGenerator.GetHexString(64, lowercase: true);

    public static string HashOf(string key) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)));

    public static string IdOf(string keyOrId) =>
        keyOrId.Length == IdCharacters ? keyOrId : HashOf(keyOrId)[..IdCharacters];

    public static Caller HolderOf(ApiKey key) =>
        new($"key:{key.Id}", (Roles)key.Role, key.Deployment is null ? null : [key.Deployment])
        {
            Label = key.Label == "" ? null : key.Label,
        };

    public static ApiKey ToStored(string key, Roles role, string? deployment, string label) =>
        new()
        {
            Id = IdOf(key),
            Hash = HashOf(key),
            Role = (int)role,
            Deployment = deployment,
            Label = label,
            CreatedAt = Timestamp.Now,
        };
}
