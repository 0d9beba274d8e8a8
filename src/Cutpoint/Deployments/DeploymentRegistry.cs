using System.Collections.Concurrent;
using Cutpoint.Access;
using Cutpoint.Core;
using Cutpoint.Http;
using Cutpoint.Storage;

namespace Cutpoint.Deployments;

/// <summary>The deployments that this process holds, kept in step with the database.</summary>
internal sealed class DeploymentRegistry(Database database, DeploymentStore store) : IDisposable
{
    private readonly ConcurrentDictionary<string, Deployment> held = new();

    // Reading the rows and changing the map are one step, or an older reading could undo a newer one.
    private readonly SemaphoreSlim reconciling = new(1);

    /// <summary>The loaded deployments, by name.</summary>
    public IEnumerable<Deployment> All => held.Values.Where(deployment => deployment.Version >= 0).OrderBy(deployment => deployment.Name, StringComparer.Ordinal);

    public async ValueTask<Deployment> GetAsync(string? name, Caller caller)
    {
        name = caller.Admit(name);
        if (!held.TryGetValue(name, out var deployment))
            return await RefreshAsync(name) ?? throw Unknown(name);
        await deployment.LoadAsync();
        return deployment;
    }

    /// <summary>The deployments that the caller may use whose names come after this one, and the name to go on from if there are more.</summary>
    public async Task<(List<Deployment> Found, string? Next)> PageAsync(string? after, int size, Caller caller)
    {
        await RefreshAllAsync();
        var found = All.Where(deployment => caller.MayUse(deployment.Name) && string.CompareOrdinal(deployment.Name, after) > 0).Take(size + 1).ToList();
        return found.Count > size ? (found[..size], found[size - 1].Name) : (found, null);
    }

    /// <summary>Runs a write. If the deployment has been deleted and made again since this process last looked, runs it on the new one.</summary>
    public async Task<T> UseAsync<T>(string? name, Caller caller, Func<Deployment, Task<T>> write)
    {
        for (var deployment = await GetAsync(name, caller); ;)
        {
            try
            {
                return await write(deployment);
            }
            catch (Exception error) when (error is DeploymentGoneException or InvalidInputException { Code: "unknown_level" })
            {
                var newest = await RefreshAsync(deployment.Name) ?? throw Unknown(deployment.Name);
                if (newest == deployment && error is InvalidInputException)
                    throw;
                deployment = newest != deployment ? newest : throw new RefusedException(503, "not_ready", "The deployment changed under this request. Nothing was stored; send it again.");
            }
        }
    }

    /// <summary>The deployment with this name as the database has it now.</summary>
    public async Task<Deployment?> RefreshAsync(string name)
    {
        if (await ReconcileAsync(name) is not [var (deployment, version)])
            return null;
        await deployment.CatchUpAsync(version);
        return deployment;
    }

    /// <summary>Brings every deployment up to date. One whose log cannot be read does not hold up the others.</summary>
    public async Task RefreshAllAsync()
    {
        var behind = (await ReconcileAsync(null)).Where(found => found.Deployment.Version < found.Version);
        Exception? failure = null;
        await Parallel.ForEachAsync(behind, new ParallelOptions { MaxDegreeOfParallelism = 4 }, async (found, _) =>
        {
            try
            {
                await found.Deployment.CatchUpAsync(found.Version);
            }
            catch (InvalidDataException error)
            {
                failure = new InvalidDataException($"Deployment {found.Deployment.Name}: {error.Message}", error);
            }
        });
        if (failure is not null)
            throw failure;
    }

    public void Dispose() => reconciling.Dispose();

    private static RefusedException Unknown(string name) =>
        new(404, "unknown_deployment", $"There is no deployment '{name}'. PUT /deployments/{name} creates it.", "deployment", "a name that GET /deployments lists");

    private async Task<List<(Deployment Deployment, long Version)>> ReconcileAsync(string? only)
    {
        using var turn = await reconciling.TakeAsync();
        var versionsBefore = (only is null ? held.Values : held.TryGetValue(only, out var one) ? [one] : []).ToDictionary(deployment => deployment, deployment => deployment.Version);
        var rows = await store.ListAsync(only);
        foreach (var gone in (only is null ? held.Keys : [only]).Except(rows.Select(row => row.Name!)))
            held.TryRemove(gone, out _);
        return rows.ConvertAll(row =>
        {
            // A log that is shorter than memory was before the reading has been restored from a backup.
            if (!held.TryGetValue(row.Name!, out var deployment) || deployment.Id != row.Id || versionsBefore[deployment] > row.Version)
                held[row.Name!] = deployment = new Deployment(row, database, store);
            return (deployment, row.Version);
        });
    }
}
