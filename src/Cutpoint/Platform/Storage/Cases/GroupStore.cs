using Cutpoint.Core.Judging;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>The groups' values that a deployment has. They are changed only with its log locked.</summary>
internal sealed class GroupStore(Database database)
{
    public static Task<List<GroupValue>> AllAsync(CutpointContext context, long deploymentId) =>
        context
            .KnownGroups.Where(row => row.DeploymentId == deploymentId)
            .Select(row => new GroupValue(row.Name, row.Value))
            .ToListAsync();

    public static Task AddAsync(Transaction transaction, long deploymentId, IEnumerable<GroupValue> values)
    {
        transaction.Context.KnownGroups.AddRange(
            values.Select(each => new KnownGroup
            {
                DeploymentId = deploymentId,
                Name = each.Group,
                Value = each.Value,
            })
        );
        return transaction.Context.SaveChangesAsync();
    }

    /// <summary>Notes that a decision has these, and returns all of which that is known.</summary>
    public static async Task<List<GroupValue>> MarkFromDecisionAsync(
        Transaction transaction,
        long deploymentId,
        IEnumerable<GroupValue> values
    )
    {
        var known = transaction.Context.KnownGroups.Where(row => row.DeploymentId == deploymentId);
        foreach (var (name, value) in values)
        {
            await known
                .Where(row => row.Name == name && row.Value == value && !row.IsFromDecision)
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.IsFromDecision, true));
        }

        return await known
            .Where(row => row.IsFromDecision)
            .Select(row => new GroupValue(row.Name, row.Value))
            .ToListAsync();
    }

    /// <summary>Removes those that no decision is known to have had.</summary>
    public static Task ClearAsync(Transaction transaction, long deploymentId) =>
        transaction
            .Context.KnownGroups.Where(row => row.DeploymentId == deploymentId && !row.IsFromDecision)
            .ExecuteDeleteAsync();

    public static Task RemoveAsync(Transaction transaction, long deploymentId, GroupValue value) =>
        transaction
            .Context.KnownGroups.Where(row =>
                row.DeploymentId == deploymentId && row.Name == value.Group && row.Value == value.Value
            )
            .ExecuteDeleteAsync();

    /// <summary>A scan for the different sets of groups that these cases have, as JSON.</summary>
    public static IQueryable<string> InUse(IQueryable<Interaction> rows, long deploymentId) =>
        rows.Where(row => row.DeploymentId == deploymentId && row.Groups != null).Select(row => row.Groups!).Distinct();

    public static IAsyncEnumerable<string> InUse(Transaction transaction, long deploymentId) =>
        InUse(transaction.Context.Committed(transaction.Context.Interactions), deploymentId).AsAsyncEnumerable();

    public async Task<List<GroupValue>> ListAsync(long deploymentId)
    {
        await using var context = database.CreateContext();
        return await AllAsync(context, deploymentId);
    }
}
