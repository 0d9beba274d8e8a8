using Cutpoint.Deployments;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Interactions;

/// <summary>The record of a deployment as users see it.</summary>
internal sealed class InteractionReader(InteractionStore store, InteractionPager pager)
{
    public async Task<InteractionView> GetAsync(Deployment deployment, string id)
    {
        var row = await store.FindAsync(deployment.Id, InteractionId.Check(id)) ?? throw InteractionId.Unknown(id);
        return InteractionView.Of(row, deployment.Current.Settings.Levels, await store.HistoryAsync(row));
    }

    public async Task<InteractionPage> PageAsync(
        Deployment deployment,
        InteractionQuery query,
        CancellationToken cancellation
    )
    {
        var levels = deployment.Current.Settings.Levels;
        var (rows, next) = await pager.PageAsync(
            deployment.Id,
            query.ToFilter(levels),
            query.ToCursor(),
            Paging.Limit(query.Limit, 100),
            cancellation
        );
        return new InteractionPage(rows.ConvertAll(row => InteractionView.Of(row, levels)), next?.ToString());
    }

    /// <summary>Every match as CSV, streamed.</summary>
    public IResult Export(Deployment deployment, InteractionQuery query, CancellationToken cancellation)
    {
        var now = deployment.Current;
        var levels = now.Settings.Levels;
        var rows = pager
            .AllAsync(now.Head, query.ToFilter(levels), query.ToCursor(), cancellation)
            .Take(Paging.Limit(query.Limit, fallback: int.MaxValue))
            .Select(row => InteractionView.Of(row, levels));
        return Results.Stream(
            body => InteractionCsv.WriteAsync(body, rows, levels),
            "text/csv; charset=utf-8",
            $"{deployment.Name}.csv"
        );
    }
}
