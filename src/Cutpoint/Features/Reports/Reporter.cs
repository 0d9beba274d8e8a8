using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Reports;

/// <summary>Reads a deployment's record, once and as of one moment, and has it analysed.</summary>
internal sealed class Reporter(CaseStore cases, DayRollover days) : IDisposable
{
    // Large analyses take turns, which bounds their memory.
    private readonly SemaphoreSlim turns = new(2);

    public Task<Report> ReportAsync(Deployment deployment, DaySpan period, CancellationToken cancellation) =>
        AnalyseAsync(deployment, period, analysis => analysis.ReportAsync(), cancellation);

    /// <param name="use">Begins on a thread of its own, and may keep nothing that goes through the cases.</param>
    public async Task<T> AnalyseAsync<T>(
        Deployment deployment,
        DaySpan period,
        Func<Analysis, Task<T>> use,
        CancellationToken cancellation
    )
    {
        await days.TryKeepUpAsync(deployment);
        var now = deployment.Current;
        await using var record = new CaseRecord();
        var lineage = now.Settings.Model == 0 ? Lineage.None : await cases.LineageAsync(deployment.Id);
        var proposed =
            now.Proposal?.Detail.Version is { } number && now.Settings.Model > 0
                ? await deployment.RebuildAsync(number)
                : null;
        var byModel = new[] { now.Deciding, proposed ?? now.Deciding }
            .Select(rule => now.Settings.NameOf(rule.Settings.Model))
            .Distinct()
            .ToDictionary(
                model => model,
                model => lineage.Models is [] ? record.All : record.With(each => lineage.ScoreBy(model, each.Scores))
            );

        // The analysis of a large record begins while the rest of it is being read.
        var reading = record.ReadAsync(cases.All(deployment.Id, cancellation, withScores: lineage.Models is not []));
        await Task.WhenAny(reading, record.Large);
        using var turn = record.Large.IsCompleted ? (IDisposable?)await turns.TakeAsync(cancellation) : null;
        return await DedicatedThread
            .RunAsync(() => use(new Analysis(deployment, record, byModel, now, period, days.Today)))
            .Unwrap();
    }

    public void Dispose() => turns.Dispose();
}
