using System.Diagnostics;
using System.Diagnostics.Metrics;
using Cutpoint.Deployments;
using Cutpoint.Features.Reports;
using Cutpoint.Platform.Telemetry;

namespace Cutpoint.Hosts.Serving;

/// <summary>The metrics that are read when they are asked for.</summary>
internal sealed class Gauges(DeploymentRegistry registry, LogFollower follower, WarningMonitor watch)
{
    private readonly long startedAt = Stopwatch.GetTimestamp();

    public void Publish()
    {
        var meter = Instruments.Meter;
        meter.CreateObservableGauge(
            "cutpoint.replica.lag",
            () => follower.Lag.TotalSeconds,
            "s",
            "This process has everything that was committed longer ago than this."
        );
        meter.CreateObservableGauge(
            "cutpoint.policy.version",
            () => PerDeployment(deployment => deployment.Version),
            description: "The version in this process's memory."
        );
        meter.CreateObservableGauge("cutpoint.pending", Pending, description: "Interactions without an outcome.");
        meter.CreateObservableGauge(
            "cutpoint.warnings",
            Warnings,
            description: "1 while a deployment has the warning with this code."
        );
        meter.CreateObservableGauge(
            "cutpoint.warnings.age",
            OldestScan,
            "s",
            "Every deployment's warnings are newer than this."
        );
    }

    private IEnumerable<Measurement<long>> PerDeployment(Func<Deployment, long> value) =>
        registry.All.Select(deployment => new Measurement<long>(
            value(deployment),
            Instruments.Tag("deployment", deployment.Name)
        ));

    private IEnumerable<Measurement<long>> Pending() =>
        from deployment in registry.All
        let scan = watch.ScanOf(deployment)
        where scan is not null
        select new Measurement<long>(scan.Findings.Pending, Instruments.Tag("deployment", deployment.Name));

    private IEnumerable<Measurement<int>> Warnings() =>
        from deployment in registry.All
        from code in watch.ScanOf(deployment)?.Codes ?? new Dictionary<string, bool>()
        select new Measurement<int>(
            code.Value ? 1 : 0,
            Instruments.Tag("deployment", deployment.Name),
            Instruments.Tag("code", code.Key)
        );

    private double OldestScan()
    {
        // One that is new since the others' last scan is only waiting for its turn.
        var oldest = registry.All.Min(deployment => watch.ScanOf(deployment)?.Findings.Timestamp) ?? startedAt;
        return Stopwatch.GetElapsedTime(oldest).TotalSeconds;
    }
}
