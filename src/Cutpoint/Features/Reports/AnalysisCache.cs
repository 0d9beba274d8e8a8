using System.Diagnostics;
using System.Runtime.CompilerServices;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Platform.Concurrency;

namespace Cutpoint.Features.Reports;

/// <summary>What the last analysis of a deployment found.</summary>
/// <param name="Changes">How many changes this process had seen of it by then.</param>
/// <param name="Timestamp">Of the Stopwatch.</param>
/// <param name="Report">Null until a page has asked for it.</param>
internal sealed record Findings(
    DateTime AsOf,
    long Changes,
    long Timestamp,
    long Cases,
    long Pending,
    CaseAges? Ages,
    IReadOnlyList<Finding> Warnings,
    Report? Report
);

/// <summary>
/// The one analysis of each deployment that /policy, the Overview and the metrics share, so that none waits for a scan.
/// A change of the settings or the pin throws it away.
/// </summary>
internal sealed class AnalysisCache(Reporter reporter, TimeProvider clock)
{
    /// <summary>The warnings of so many cases are found in a moment, so they are kept up to date.</summary>
    public const int Small = 10_000;

    private readonly ConditionalWeakTable<Deployment, Entry> entries = [];
    private readonly Lock replacing = new();

    /// <param name="withReport">From now on, the whole report is kept too.</param>
    public CachedQuery<Findings> Of(Deployment deployment, bool withReport = false)
    {
        var terms = ConcurrencyToken.Of(deployment.Current).Hash;
        lock (replacing)
        {
            if (
                entries.TryGetValue(deployment, out var entry)
                && entry.Terms == terms
                && (entry.HasReport || !withReport)
            )
            {
                return entry.Query;
            }

            var query = new CachedQuery<Findings>(
                () => FindAsync(deployment, withReport),
                isCheap: found => found is { Cases: <= Small, Report: null }
            );
            entries.AddOrUpdate(deployment, new Entry(terms, withReport, query));
            return query;
        }
    }

    private Task<Findings> FindAsync(Deployment deployment, bool withReport)
    {
        var (asOf, changes, started) = (clock.GetUtcNow().UtcDateTime, deployment.Changes, Stopwatch.GetTimestamp());
        return reporter.AnalyseAsync(
            deployment,
            DaySpan.All,
            async analysis =>
            {
                var report = withReport ? await analysis.ReportAsync() : null;
                var counts = analysis.Counts;
                var warnings = report?.Warnings ?? await analysis.WarningsAsync();
                return new Findings(
                    asOf,
                    changes,
                    started,
                    counts.Cases,
                    counts.Cases - counts.WithOutcome,
                    counts.Ages,
                    warnings,
                    report
                );
            },
            CancellationToken.None
        );
    }

    private sealed record Entry(string Terms, bool HasReport, CachedQuery<Findings> Query);
}
