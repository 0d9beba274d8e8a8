using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Cutpoint.Core.Judging;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Deployments;

/// <summary>Keeps a deployment within the limits on groups, across replicas.</summary>
internal sealed class GroupRegister
{
    // So that only a value that this process has not met costs a transaction.
    private readonly ConditionalWeakTable<Deployment, ConcurrentDictionary<GroupValue, bool>> admitted = [];

    /// <summary>With the log locked. Returns all that the deployment then has.</summary>
    public static async Task<List<GroupValue>> AdmitAsync(
        Transaction transaction,
        long deploymentId,
        IEnumerable<GroupValue> values
    )
    {
        var known = await GroupStore.AllAsync(transaction.Context, deploymentId);
        List<GroupValue> added = [.. values.Except(known)];
        CaseGroups.CheckLimits([.. known, .. added]);
        await GroupStore.AddAsync(transaction, deploymentId, added);
        return [.. known, .. added];
    }

    /// <summary>With the log locked: forgets those that no case has any more.</summary>
    public static async Task RebuildAsync(Transaction transaction, long deploymentId)
    {
        if (await GroupStore.ClearAsync(transaction, deploymentId) > 0)
        {
            var inUse = await GroupStore
                .InUse(transaction, deploymentId)
                .SelectMany(CaseGroups.FromJson)
                .ToHashSetAsync();
            await GroupStore.AddAsync(transaction, deploymentId, inUse);
        }
    }

    public async ValueTask AdmitAsync(Deployment deployment, GroupValue[] groups)
    {
        if (groups is [])
            return;

        var known = admitted.GetOrAdd(deployment, _ => new());
        if (Array.TrueForAll(groups, known.ContainsKey))
            return;
        foreach (var each in await deployment.WriteLogAsync(log => AdmitAsync(log.Transaction, deployment.Id, groups)))
            known[each] = true;
    }
}
