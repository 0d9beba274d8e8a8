using Cutpoint.Deployments;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Interactions;

/// <summary>The record of a deployment as users see it.</summary>
internal sealed class InteractionReader(
    InteractionStore store,
    InteractionPager pager,
    GroupStore groups,
    CaseStore cases
)
{
    public async Task<InteractionView> GetAsync(Deployment deployment, string id)
    {
        var row = await store.FindAsync(deployment.Id, InteractionId.Check(id)) ?? throw InteractionId.Unknown(id);
        var histories = await store.HistoriesAsync(deployment.Id, [row]);
        return InteractionView
            .Of(row, deployment.Current, [.. histories[row.Id]])
            .With(await cases.LineageAsync(deployment.Id), row.AllScores());
    }

    public async Task<InteractionPage> PageAsync(
        Deployment deployment,
        InteractionQuery query,
        CancellationToken cancellation
    )
    {
        var now = deployment.Current;
        var (rows, next) = await pager.PageAsync(
            deployment.Id,
            query.ToFilter(deployment, now),
            query.ToCursor(),
            Paging.Limit(query.Limit, 100),
            cancellation
        );
        return new InteractionPage(await ViewsOfAsync(rows, now), next?.ToString());
    }

    public ValueTask<long> CountAsync(Deployment deployment, InteractionQuery query, CancellationToken cancellation) =>
        store.CountAsync(deployment.Id, query.ToFilter(deployment, deployment.Current), cancellation);

    /// <summary>Every match as CSV, streamed.</summary>
    public IResult Export(Deployment deployment, InteractionQuery query, CancellationToken cancellation)
    {
        var now = deployment.Current;

        var rows = pager
            .AllAsync(
                now.Head,
                query.ToFilter(deployment, now),
                query.ToCursor(),
                Paging.Limit(query.Limit, fallback: int.MaxValue),
                cancellation
            )
            .Chunk(Paging.MaxItems)
            .SelectMany(
                async (Interaction[] some, CancellationToken _) =>
                    (IEnumerable<InteractionView>)await ViewsOfAsync(some, now)
            );
        async Task WriteAsync(Stream body)
        {
            var names = (await groups.ListAsync(deployment.Id))
                .Select(each => each.Group)
                .Distinct()
                .Order(StringComparer.Ordinal);
            await InteractionCsv.WriteAsync(body, rows, now.Settings, names);
        }

        return new Download(WriteAsync, "text/csv; charset=utf-8", $"{deployment.Name}.csv");
    }

    /// <summary>For a list, which has the reason for each action and no history.</summary>
    private async Task<List<InteractionView>> ViewsOfAsync(IReadOnlyList<Interaction> rows, Snapshot now)
    {
        var histories = await store.HistoriesAsync(
            now.Head.DeploymentId,
            [.. rows.Where(row => row.Action is not null)]
        );
        var lineage = await cases.LineageAsync(now.Head.DeploymentId);
        return
        [
            .. rows.Select(row =>
                InteractionView.Of(row, now, [.. histories[row.Id]]).With(lineage, row.AllScores()) with
                {
                    History = null,
                }
            ),
        ];
    }
}
