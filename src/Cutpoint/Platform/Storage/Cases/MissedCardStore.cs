using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

internal sealed class MissedCardStore(Database database)
{
    public Task AddAsync(MissedCard missed) =>
        database.WriteAsync(context =>
            context.Database.ExecuteSqlAsync(
                $"""
                INSERT INTO missed_cards (deployment_id, reason, settings, calls, last_at, example)
                VALUES ({missed.DeploymentId}, {missed.Reason}, {missed.Settings}, 1, {missed.LastAt}, {missed.Example})
                ON CONFLICT (deployment_id, reason) DO UPDATE SET
                    calls = CASE WHEN missed_cards.settings = excluded.settings THEN missed_cards.calls + 1 ELSE 1 END,
                    settings = excluded.settings, last_at = excluded.last_at, example = excluded.example
                """
            )
        );

    /// <summary>Under these settings, the most common first.</summary>
    public async Task<List<MissedCard>> ListAsync(long deploymentId, string settings)
    {
        await using var context = database.CreateContext();
        return await context
            .MissedCards.Where(row => row.DeploymentId == deploymentId && row.Settings == settings)
            .OrderByDescending(row => row.Calls)
            .ToListAsync();
    }

    public Task ClearAsync(long deploymentId) =>
        database.WriteAsync(context =>
            context.MissedCards.Where(row => row.DeploymentId == deploymentId).ExecuteDeleteAsync()
        );
}
