using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

internal sealed class AuditEventStore(Database database)
{
    public static Task AddAsync(CutpointContext context, AuditEvent happened)
    {
        context.AuditEvents.Add(happened);
        return context.SaveChangesAsync();
    }

    /// <summary>Newest first.</summary>
    /// <param name="deployments">Only the events about these; null for all.</param>
    public async Task<List<AuditEvent>> ListAsync(long? before, int limit, IReadOnlyList<string>? deployments)
    {
        await using var context = database.CreateContext();
        var events = context.AuditEvents.Where(row => before == null || row.Id < before);
        if (deployments is not null)
            events = events.Where(row => row.Deployment != null && deployments.Contains(row.Deployment));
        return await events.OrderByDescending(row => row.Id).Take(limit).ToListAsync();
    }
}
