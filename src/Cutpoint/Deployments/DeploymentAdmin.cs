using Cutpoint.Access;
using Cutpoint.Http;
using Cutpoint.Storage;
using Cutpoint.Storage.Tables;

namespace Cutpoint.Deployments;

/// <summary>Creates, changes and deletes deployments.</summary>
internal sealed class DeploymentAdmin(DeploymentRegistry registry, DeploymentStore store)
{
    public async Task EnsureDefaultAsync()
    {
        if (await store.ListAsync(DeploymentName.Default) is [])
            await store.CreateAsync(DeploymentName.Default, new SettingsRequest().ForNewDeployment().ToJson(), Caller.System.Name);
    }

    public async Task<(Deployment Deployment, bool Created)> PutAsync(string name, SettingsRequest request, Caller caller)
    {
        name = DeploymentName.Parse(name);
        if (await registry.RefreshAsync(name) is null && await store.CreateAsync(name, request.ForNewDeployment().ToJson(), caller.Name))
            return (await registry.GetAsync(name, caller), true);

        return await registry.UseAsync(name, caller, async deployment =>
        {
            await deployment.ChangeAsync(caller, newest => request.AppliedTo(newest.Settings) is var changed && changed != newest.Settings ? (EntryKind.Settings, changed.ToJson()) : null);
            return (deployment, false);
        });
    }

    public async Task DeleteAsync(string name, bool force, Caller caller)
    {
        name = DeploymentName.Parse(name);
        await registry.RefreshAsync(name);
        if (!await store.DeleteAsync((await registry.GetAsync(name, caller)).Id, force))
            throw new RefusedException(409, "has_interactions", $"The deployment '{name}' has interactions. Add ?force=true to delete them with it, for good.", "force", "true");
        await registry.RefreshAsync(name);
        await store.PurgeAsync();
    }
}
