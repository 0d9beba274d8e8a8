using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using Cutpoint.Core.Judging;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Deployments;

/// <summary>Keeps a deployment within the limits on groups, across replicas.</summary>
internal sealed class GroupRegistry(GroupStore store)
{
    /// <summary>Another replica's erasure may remove a value, which must then be admitted again.</summary>
    private static readonly TimeSpan Memory = TimeSpan.FromMinutes(1);

    // So that only a value that this process has not met costs a transaction.
    private readonly ConditionalWeakTable<Deployment, Admitted> admitted = [];

    /// <summary>With the log locked.</summary>
    public static async Task AdmitAsync(Transaction transaction, long deploymentId, IEnumerable<GroupValue> values)
    {
        var known = await GroupStore.AllAsync(transaction.Context, deploymentId);
        List<GroupValue> added = [.. values.Except(known)];
        CaseGroups.CheckLimits([.. known, .. added]);
        await GroupStore.AddAsync(transaction, deploymentId, added);
    }

    /// <summary>With the log locked: forgets those that only a file had, if no case has them any more.</summary>
    public static async Task RebuildAsync(Transaction transaction, long deploymentId)
    {
        await GroupStore.ClearAsync(transaction, deploymentId);
        var kept = await GroupStore.AllAsync(transaction.Context, deploymentId);
        var inUse = await GroupStore.InUse(transaction, deploymentId).SelectMany(CaseGroups.FromJson).ToHashSetAsync();
        await GroupStore.AddAsync(transaction, deploymentId, inUse.Except(kept));
    }

    /// <summary>Refuses values that would not fit now, and reserves nothing.</summary>
    public async Task CheckAsync(Deployment deployment, GroupValue[] groups)
    {
        if (groups is not [])
            CaseGroups.CheckLimits([.. (await store.ListAsync(deployment.Id)).Union(groups)]);
    }

    /// <summary>For a decision.</summary>
    public async ValueTask AdmitAsync(Deployment deployment, GroupValue[] groups)
    {
        if (groups is [])
            return;

        if (!admitted.TryGetValue(deployment, out var memory) || Stopwatch.GetElapsedTime(memory.Since) > Memory)
            admitted.AddOrUpdate(deployment, memory = new Admitted([], Stopwatch.GetTimestamp()));
        var known = memory.Values;
        if (Array.TrueForAll(groups, known.ContainsKey))
            return;

        var permanent = await deployment.WriteLogAsync(async log =>
        {
            await AdmitAsync(log.Transaction, deployment.Id, groups);
            return await GroupStore.MarkFromDecisionAsync(log.Transaction, deployment.Id, groups);
        });
        foreach (var each in permanent)
            known[each] = true;
    }

    /// <summary>After values have been removed.</summary>
    public void Forget(Deployment deployment) => admitted.Remove(deployment);

    private sealed record Admitted(ConcurrentDictionary<GroupValue, bool> Values, long Since);
}
