using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.ApiKeys;

/// <param name="Deployment">The only one that it may use; null for all.</param>
public sealed record KeyView(
    string Id,
    string Role,
    string? Deployment,
    string Label,
    DateTime CreatedAt,
    DateTime? RevokedAt
)
{
    internal static KeyView Of(ApiKey key) =>
        new(
            key.Id,
            ((Roles)key.Role).Names(),
            key.Deployment,
            key.Label,
            Timestamp.ToUtc(key.CreatedAt),
            key.RevokedAt is { } at ? Timestamp.ToUtc(at) : null
        );
}

/// <param name="Key">Shown only this once.</param>
public sealed record NewKey(string Id, string Key);

/// <summary>Makes, lists and revokes keys. An admin of some deployments handles only the keys of those.</summary>
internal sealed class KeyAdmin(KeyStore store, DeploymentStore deployments)
{
    public async Task<List<KeyView>> ListAsync(Caller caller) =>
        [.. (await store.ListAsync()).Where(key => MayHandle(caller, key)).Select(KeyView.Of)];

    public async Task<NewKey> CreateAsync(string role, string? deployment, string? label, Caller caller)
    {
        var granted = RoleExtensions.RoleNamed(role);
        if (granted == Roles.None)
        {
            throw new InvalidInputException(
                "role",
                $"role cannot be {UserText.Quote(role)}.",
                "client, reader or admin"
            );
        }
        if (caller == Caller.Local && (granted != Roles.Admin || deployment is not null))
        {
            throw new InvalidInputException(
                "role",
                "Once there is a key, every request needs one, so a first key with fewer rights would lock you out.",
                "as the first key only an admin key for all deployments"
            );
        }
        if (deployment is null && caller.Deployments is not null)
        {
            throw new RefusedException(
                ErrorCode.WrongDeployment,
                "You can make keys only for a deployment of yours.",
                "deployment",
                UserText.QuoteAll(caller.Deployments)
            );
        }

        var key = Keys.Generate();
        var stored = Keys.ToStored(
            key,
            granted,
            deployment is null ? null : caller.Admit(deployment),
            label is null ? "" : UserText.Check(label, 100, "label")
        );
        await store.AddAsync(stored, caller.Name);
        return new NewKey(stored.Id, key);
    }

    /// <summary>Null unless there is something to know before a key is made for this deployment.</summary>
    public async Task<string?> WarningOnCreateAsync(string? deployment, Caller caller) =>
        deployment is not null && await deployments.ListAsync(caller.Admit(deployment)) is []
            ? $"There is no deployment {UserText.Quote(deployment)}, so the key is of no use until one has that name."
            : null;

    /// <summary>The same before this key is revoked.</summary>
    public async Task<string?> WarningOnRevokeAsync(string keyOrId, Caller caller)
    {
        var admins = (await store.ListAsync()).FindAll(key =>
            key is { RevokedAt: null, Deployment: null } && ((Roles)key.Role).HasFlag(Roles.Admin)
        );
        return admins is [var last] && last.Id == Keys.IdOf(keyOrId) && MayHandle(caller, last)
            ? "This is the last admin key for all deployments. Without it, only the command on the server, or an admin who signs in at your issuer, can make another."
            : null;
    }

    /// <summary>Returns its id.</summary>
    public async Task<string> RevokeAsync(string keyOrId, Caller caller)
    {
        var id = Keys.IdOf(keyOrId);
        return (await ListAsync(caller)).Exists(key => key.Id == id) && await store.RevokeAsync(id, caller.Name)
            ? id
            : throw new RefusedException(
                ErrorCode.UnknownKey,
                "There is no such key. Look up its id in the list of keys.",
                "id",
                "an id from the list of keys"
            );
    }

    private static bool MayHandle(Caller caller, ApiKey key) =>
        key.Deployment is null ? caller.Deployments is null : caller.MayUse(key.Deployment);
}
