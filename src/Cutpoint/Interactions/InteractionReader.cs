using Cutpoint.Deployments;
using Cutpoint.Http;
using Cutpoint.Storage;

namespace Cutpoint.Interactions;

/// <summary>The record of a deployment as users see it.</summary>
internal sealed class InteractionReader(InteractionStore store)
{
    public async Task<InteractionView> GetAsync(Deployment deployment, string id)
    {
        var row = await store.ListAsync(deployment.Id, new InteractionFilter(Id: InteractionId.Check(id))).FirstOrDefaultAsync() ?? throw InteractionId.Unknown(id);
        return InteractionView.Of(row, deployment.Current.Settings.Levels, await store.HistoryAsync(row));
    }

    public async Task<InteractionPage> PageAsync(Deployment deployment, InteractionQuery query)
    {
        var (levels, size) = (deployment.Current.Settings.Levels, Paging.Limit(query.Limit, 100));
        var rows = await store.ListAsync(deployment.Id, query.ToFilter(levels), size + 1).ToListAsync();
        var next = rows.Count > size ? InteractionQuery.CursorAt(new Position(rows[size - 1].CreatedAt, rows[size - 1].Id)) : null;
        return new InteractionPage([.. rows.Take(size).Select(row => InteractionView.Of(row, levels))], next);
    }

    /// <summary>Every match as CSV, streamed.</summary>
    public IResult Export(Deployment deployment, InteractionQuery query)
    {
        var levels = deployment.Current.Settings.Levels;
        var rows = store.ListAsync(deployment.Id, query.ToFilter(levels), query.Limit is null ? null : Paging.Limit(query.Limit, 0));
        return Results.Stream(body => InteractionCsv.WriteAsync(body, rows.Select(row => InteractionView.Of(row, levels)), levels), "text/csv; charset=utf-8", $"{deployment.Name}.csv");
    }
}
