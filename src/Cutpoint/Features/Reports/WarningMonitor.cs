using System.Collections.Concurrent;
using System.Diagnostics;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;
using Serilog;

namespace Cutpoint.Features.Reports;

/// <summary>A deployment's warnings at the last scan.</summary>
/// <param name="Codes">Whether each code that it has ever had holds now, so that a metric can fall to 0.</param>
/// <param name="Changes">How many changes this process had seen of it by then.</param>
/// <param name="At">A timestamp of the Stopwatch.</param>
internal sealed record WarningScan(IReadOnlyDictionary<string, bool> Codes, long Changes, long At);

/// <summary>Looks for warnings whether or not anyone asks, for a fiftieth of the time at most.</summary>
internal sealed class WarningMonitor(
    DeploymentRegistry registry,
    SummaryStore summaries,
    WarningFinder finder,
    Reporter reporter
) : BackgroundService
{
    private const int RestPerWork = 50;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);

    /// <summary>Other replicas' decisions, and the passing of time, can change the warnings unseen.</summary>
    private static readonly TimeSpan LongestRest = TimeSpan.FromMinutes(5);

    private readonly ConcurrentDictionary<long, WarningScan> scans = [];
    private readonly Dictionary<long, Backoff> failures = [];

    public WarningScan? ScanOf(Deployment deployment) => scans.GetValueOrDefault(deployment.Id);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // A start has enough to do.
        await Task.Delay(Interval, stoppingToken);
        await Polling.RunAsync("Looking for warnings", Interval, () => ScanAllAsync(stoppingToken), stoppingToken);
    }

    private async Task ScanAllAsync(CancellationToken stopping)
    {
        var deployments = registry.All.ToList();
        foreach (var gone in scans.Keys.Except(deployments.Select(deployment => deployment.Id)))
            scans.TryRemove(gone, out _);

        var started = Stopwatch.GetTimestamp();
        foreach (var deployment in deployments.Where(IsDue))
            await TryScanAsync(deployment, stopping);
        await Task.Delay(Stopwatch.GetElapsedTime(started) * RestPerWork, stopping);
    }

    private bool IsDue(Deployment deployment)
    {
        if (failures.TryGetValue(deployment.Id, out var backoff))
            return backoff.IsOver;

        return ScanOf(deployment) is not { } last
            || last.Changes != deployment.Changes
            || Stopwatch.GetElapsedTime(last.At) > LongestRest;
    }

    /// <summary>One deployment's failure does not keep the others from their turn.</summary>
    private async Task TryScanAsync(Deployment deployment, CancellationToken stopping)
    {
        var started = Stopwatch.GetTimestamp();
        failures.Remove(deployment.Id, out var last);
        try
        {
            await ScanAsync(deployment, stopping);
        }
        catch (Exception error) when (!stopping.IsCancellationRequested && !DatabaseFailure.IsOutage(error))
        {
            var backoff = failures[deployment.Id] = Backoff.After(last, Stopwatch.GetElapsedTime(started));
            Log.Error(
                error,
                "Looking for the warnings of {Deployment} failed, and rests for {Seconds:0} seconds",
                deployment.Name,
                backoff.Pause.TotalSeconds
            );
        }
    }

    private async Task ScanAsync(Deployment deployment, CancellationToken stopping)
    {
        var changes = deployment.Changes;
        // Only a report reads the cases one by one, which their weights need.
        var warnings = await summaries.HasSubjectsOrLossesAsync(deployment.Id, stopping)
            ? (await reporter.ReportAsync(deployment, DaySpan.All, stopping)).Warnings
            : await finder.AllWarningsAsync(deployment, stopping);
        var found = warnings.Select(warning => warning.Code).ToHashSet();
        var before = ScanOf(deployment)?.Codes ?? new Dictionary<string, bool>();
        foreach (var code in found.Where(code => !before.GetValueOrDefault(code)))
        {
            Log.Warning(
                "The deployment {Deployment} has the warning {Code}. Its report says more",
                deployment.Name,
                code
            );
        }

        scans[deployment.Id] = new WarningScan(
            found.Union(before.Keys).ToDictionary(code => code, found.Contains),
            changes,
            Stopwatch.GetTimestamp()
        );
    }
}
