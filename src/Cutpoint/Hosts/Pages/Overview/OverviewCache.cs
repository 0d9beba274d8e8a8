using System.Runtime.CompilerServices;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Features.Policies;
using Cutpoint.Features.Reports;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Hosts.Pages.Overview;

/// <summary>Computes the figures of a large deployment in the background, so that no page waits for a scan.</summary>
internal sealed class OverviewCache(CaseStore cases, Reporter reporter, PolicyReader policies, AnalysisCache analyses)
{
    /// <summary>So many cases, or entries of the log, are read in a moment.</summary>
    private const int Small = 50_000;

    private const int HistoryPoints = 60;

    private readonly ConditionalWeakTable<Deployment, CachedQuery<List<Snapshot>>> histories = [];

    /// <summary>
    /// While a large deployment's figures are computed for the first time, the report is null and the history has only
    /// the present policy. The time is null if the report was computed for this request, as a chosen period's always is.
    /// </summary>
    public async Task<(Report? Report, DateTime? AsOf, List<Snapshot> History)> GetAsync(
        Deployment deployment,
        DaySpan days,
        CancellationToken cancellation
    )
    {
        var isSmall = await IsWithinAsync(deployment, Small, cancellation);
        var (report, asOf) = await ReportAsync(deployment, days, isSmall, cancellation);
        var history = isSmall
            ? await policies.HistoryAsync(deployment, HistoryPoints)
            : HistoryOf(deployment) ?? [deployment.Current];
        return (report, asOf, history);
    }

    /// <summary>Whether its figures could not be computed in the background when that was last tried.</summary>
    public bool HasFailed(Deployment deployment) => analyses.Of(deployment).HasFailed;

    /// <summary>The reports of the deployments on one page, which together read no more than a small one.</summary>
    public Task<(Report? Report, DateTime? AsOf)[]> ReportsAsync(
        IReadOnlyList<Deployment> deployments,
        CancellationToken cancellation
    ) =>
        Task.WhenAll(
            deployments.Select(async each =>
            {
                var isSmall = await IsWithinAsync(each, Small / deployments.Count, cancellation);
                return await ReportAsync(each, DaySpan.All, isSmall, cancellation);
            })
        );

    private async Task<(Report? Report, DateTime? AsOf)> ReportAsync(
        Deployment deployment,
        DaySpan days,
        bool isSmall,
        CancellationToken cancellation
    )
    {
        if (isSmall || days != DaySpan.All)
            return (await reporter.ReportAsync(deployment, days, cancellation), AsOf: null);

        var figures = analyses.Of(deployment, withReport: true).Get(deployment.Changes);
        return (figures?.Report, figures?.AsOf);
    }

    private async Task<bool> IsWithinAsync(Deployment deployment, int limit, CancellationToken cancellation) =>
        deployment.Version <= limit && !await cases.HasMoreThanAsync(deployment.Id, limit, cancellation);

    private List<Snapshot>? HistoryOf(Deployment deployment) =>
        histories
            .GetOrAdd(deployment, _ => new(() => policies.HistoryAsync(deployment, HistoryPoints), isCheap: _ => false))
            .Get(deployment.Version);
}
