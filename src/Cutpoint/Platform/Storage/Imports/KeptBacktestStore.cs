using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

internal sealed class KeptBacktestStore(Database database)
{
    public static Task AddAsync(Transaction transaction, long deploymentId, string detail)
    {
        transaction.Context.KeptBacktests.Add(new KeptBacktestRow { DeploymentId = deploymentId, Detail = detail });
        return transaction.Context.SaveChangesAsync();
    }

    /// <summary>With the log locked.</summary>
    public static async Task RewriteAsync(Transaction transaction, long deploymentId, Func<string, string> rewrite)
    {
        var rows = transaction.Context.KeptBacktests.Where(row => row.DeploymentId == deploymentId);
        if (
            await rows.Select(row => row.Detail).FirstOrDefaultAsync() is { } detail
            && rewrite(detail) is var rewritten
            && rewritten != detail
        )
        {
            await rows.ExecuteUpdateAsync(set => set.SetProperty(row => row.Detail, rewritten));
        }
    }

    public async Task<string?> FindAsync(long deploymentId)
    {
        await using var context = database.CreateContext();
        return await context
            .KeptBacktests.Where(row => row.DeploymentId == deploymentId)
            .Select(row => row.Detail)
            .FirstOrDefaultAsync();
    }
}
