using System.Collections.Concurrent;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;
using Serilog;

namespace Cutpoint.Deployments;

/// <summary>The deployments that this process holds, kept in step with the database.</summary>
internal sealed class DeploymentRegistry(
    Database database,
    DeploymentStore store,
    LogStore logs,
    CheckpointStore checkpoints
) : IDisposable
{
    private readonly ConcurrentDictionary<string, Deployment> held = new();

    // Reading the rows and changing the map are one step, or an older reading could undo a newer one.
    private readonly SemaphoreSlim reconciling = new(1);

    /// <summary>The loaded deployments, by name.</summary>
    public IEnumerable<Deployment> All =>
        held
            .Values.Where(deployment => deployment.Version >= 0)
            .OrderBy(deployment => deployment.Name, StringComparer.Ordinal);

    public static RefusedException Unknown(string name) =>
        new(
            ErrorCode.UnknownDeployment,
            $"There is no deployment '{name}'. Check the name, or create it with PUT /deployments/{name}.",
            "deployment",
            "a name that GET /deployments lists"
        );

    public async ValueTask<Deployment> GetAsync(string? name, Caller caller)
    {
        name = caller.Admit(name);
        if (!held.TryGetValue(name, out var deployment) || deployment.IsReplaced)
            return await RefreshAsync(name) ?? throw Unknown(name);
        await deployment.LoadAsync();
        return deployment;
    }

    /// <summary>With all that other replicas have written up to now.</summary>
    public async Task<Deployment> GetNewestAsync(string? name, Caller caller)
    {
        name = caller.Admit(name);
        return await RefreshAsync(name) ?? throw Unknown(name);
    }

    /// <summary>
    /// The deployments that the caller may use whose names come after this one, and the name to go on from if there are
    /// more.
    /// </summary>
    public async Task<(List<Deployment> Found, string? Next)> PageAsync(string? after, int size, Caller caller)
    {
        await RefreshAllAsync();
        var found = All.Where(deployment =>
                caller.MayUse(deployment.Name) && string.CompareOrdinal(deployment.Name, after) > 0
            )
            .Take(size + 1)
            .ToList();
        return found.Count > size ? (found[..size], found[size - 1].Name) : (found, null);
    }

    /// <summary>
    /// Runs a write. If the deployment has been made again, or has lost entries, since this process last looked, runs
    /// it on what is there now.
    /// </summary>
    public async Task<T> UseAsync<T>(string? name, Caller caller, Func<Deployment, Task<T>> write)
    {
        var deployment = await GetAsync(name, caller);
        while (true)
        {
            try
            {
                return await write(deployment);
            }
            catch (Exception error)
                when (error is LogReplacedException || Failure.Of(error)?.Code == ErrorCode.UnknownLevel)
            {
                var newest = await RefreshAsync(deployment.Name) ?? throw Unknown(deployment.Name);
                if (newest == deployment)
                    throw;
                deployment = newest;
            }
        }
    }

    /// <summary>The deployment with this name as the database has it now.</summary>
    public async Task<Deployment?> RefreshAsync(string name)
    {
        try
        {
            return await TryRefreshAsync(name);
        }
        catch (LogReplacedException)
        {
            // Reading on has shown that the log is another, so this time it is rebuilt.
            return await TryRefreshAsync(name);
        }
    }

    /// <summary>Brings every deployment up to date. One whose log cannot be read does not hold up the others.</summary>
    public async Task RefreshAllAsync()
    {
        var behind = (await ReconcileAsync(only: null)).Where(found => found.Deployment.Version < found.Head.Version);
        Exception? failure = null;
        await Parallel.ForEachAsync(behind, new ParallelOptions { MaxDegreeOfParallelism = 4 }, async (found, _) =>
        {
            try
            {
                await FollowAsync(found.Deployment, found.Head);
            }
            catch (Exception error) when (error is InvalidDataException or LogReplacedException)
            {
                failure = new InvalidDataException($"Deployment {found.Deployment.Name}: {error.Message}", error);
            }
        });
        if (failure is not null)
            throw failure;
    }

    public void Dispose() => reconciling.Dispose();

    /// <summary>
    /// A log that has since grown past what memory knew shows that it is another only when it is read.
    /// </summary>
    private static bool HasLost(LogHead now, LogHead known) => now.Version <= known.Version && now != known;

    private ICollection<Deployment> Held(string? only)
    {
        if (only is null)
            return held.Values;
        return held.TryGetValue(only, out var deployment) ? [deployment] : [];
    }

    private async Task<Deployment?> TryRefreshAsync(string name)
    {
        if (await ReconcileAsync(name) is not [var (deployment, head)])
            return null;
        await deployment.CatchUpAsync(head);
        return deployment;
    }

    private async Task FollowAsync(Deployment deployment, LogHead head)
    {
        try
        {
            await deployment.CatchUpAsync(head);
        }
        catch (LogReplacedException)
        {
            await RefreshAsync(deployment.Name);
        }
    }

    private async Task<List<(Deployment Deployment, LogHead Head)>> ReconcileAsync(string? only)
    {
        using var lease = await reconciling.TakeAsync(Database.DefaultTimeout);

        // Taken before the reading, since memory may rightly move on during it.
        var known = Held(only).ToDictionary(deployment => deployment, deployment => deployment.Reached);
        var found = await store.ListAsync(only, ConnectionPool.Reserved);
        var names = found.Select(stored => stored.Row.Name).ToHashSet();
        foreach (var gone in known.Keys.Where(deployment => !names.Contains(deployment.Name)))
            held.TryRemove(gone.Name, out _);

        return found.ConvertAll(stored =>
        {
            var name = stored.Row.Name!;
            if (held.TryGetValue(name, out var deployment) && deployment.Id == stored.Row.Id)
            {
                if (!deployment.IsReplaced && !HasLost(stored.Head, known[deployment]))
                    return (deployment, stored.Head);
                Log.Warning(
                    "The log of {Deployment} no longer has version {Version} as it was read, "
                        + "as after a failover or a restore. Rebuilding",
                    name,
                    known[deployment].Version
                );
            }

            var fresh = new Deployment(stored, database, logs, checkpoints);
            held[name] = fresh;
            return (fresh, stored.Head);
        });
    }
}
