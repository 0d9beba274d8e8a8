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

    public async Task<string?> FindAsync(long deploymentId)
    {
        await using var context = database.CreateContext();
        return await context
            .KeptBacktests.Where(row => row.DeploymentId == deploymentId)
            .Select(row => row.Detail)
            .FirstOrDefaultAsync();
    }
}
