using System.Collections.Concurrent;
using System.Diagnostics;
using Cutpoint.Deployments;
using Cutpoint.Platform.Concurrency;
using Serilog;

namespace Cutpoint.Features.Reports;

/// <summary>A deployment's warnings at the last scan.</summary>
/// <param name="Codes">Whether each code that it has ever had holds now, so that a metric can fall to 0.</param>
internal sealed record WarningScan(IReadOnlyDictionary<string, bool> Codes, Findings Findings);

/// <summary>Looks for warnings whether or not anyone asks, for a fiftieth of the time at most.</summary>
internal sealed class WarningMonitor(DeploymentRegistry registry, AnalysisCache analyses) : BackgroundService
{
    private const int RestPerWork = 50;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);

    /// <summary>Other replicas' decisions, and the passing of time, can change the warnings unseen.</summary>
    private static readonly TimeSpan LongestRest = TimeSpan.FromMinutes(5);

    private readonly ConcurrentDictionary<long, WarningScan> scans = [];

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
        var due = deployments.FindAll(IsDue);
        foreach (var deployment in due)
            await ScanAsync(deployment);

        // A small scan is slow only while its code is first compiled.
        if (due.Sum(deployment => ScanOf(deployment)?.Findings.Cases ?? 0) > AnalysisCache.Small)
            await Task.Delay(Stopwatch.GetElapsedTime(started) * RestPerWork, stopping);
    }

    private bool IsDue(Deployment deployment) =>
        ScanOf(deployment) is not { } last
        || last.Findings.Changes != deployment.Changes
        || Stopwatch.GetElapsedTime(last.Findings.Timestamp) > LongestRest;

    private async Task ScanAsync(Deployment deployment)
    {
        if (await analyses.Of(deployment).SettledAsync(deployment.Changes) is not { } findings)
            return;

        var found = findings.Warnings.Select(warning => warning.Code).ToHashSet();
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
            findings
        );
    }
}
