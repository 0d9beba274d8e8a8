using Cutpoint.Access;
using Cutpoint.Http;
using Cutpoint.Storage;
using Cutpoint.Storage.Tables;

namespace Cutpoint.Deployments;

/// <summary>Creates, changes and deletes deployments.</summary>
internal sealed class DeploymentAdmin(DeploymentRegistry registry, DeploymentStore store)
{
    public Task EnsureDefaultAsync() => TryCreateAsync(DeploymentName.Default, new SettingsRequest(), Caller.System);

    /// <summary>False if the name is taken.</summary>
    public async Task<bool> TryCreateAsync(string name, SettingsRequest request, Caller caller)
    {
        name = caller.Admit(name);
        return await store.ListAsync(name) is [] && await store.CreateAsync(name, request.ForNewDeployment().ToJson(), caller.Name);
    }

    public async Task<(Deployment Deployment, bool Created)> PutAsync(string name, SettingsRequest request, Caller caller)
    {
        var created = await TryCreateAsync(name, request, caller);
        await registry.RefreshAsync(DeploymentName.Parse(name));
        if (created)
            return (await registry.GetAsync(name, caller), true);

        return await registry.UseAsync(name, caller, async deployment =>
        {
            await deployment.ChangeAsync(caller, newest => request.AppliedTo(newest.Settings) is var changed && changed != newest.Settings ? (EntryKind.Settings, changed.ToJson()) : null);
            return (deployment, false);
        });
    }

    public async Task DeleteAsync(string name, bool force, Caller caller)
    {
        name = caller.Admit(name);
        await registry.RefreshAsync(name);
        if (!await store.DeleteAsync((await registry.GetAsync(name, caller)).Id, force))
            throw new RefusedException(409, "has_interactions", $"The deployment '{name}' has interactions. Add ?force=true to delete them with it, for good.", "force", "true");
        await registry.RefreshAsync(name);
        await store.PurgeAsync();
    }
}
