using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Cutpoint.Platform.Telemetry;

/// <summary>What the service counts and traces. Nothing here is tagged with anything about a case.</summary>
internal static class Instruments
{
    public const string Name = "Cutpoint";

    public static Meter Meter { get; } = new(Name);

    public static ActivitySource Activities { get; } = new(Name);

    public static Counter<long> Decisions { get; } =
        Meter.CreateCounter<long>("cutpoint.decisions", description: "New decisions stored by this process.");

    public static Counter<long> Outcomes { get; } =
        Meter.CreateCounter<long>(
            "cutpoint.outcomes",
            description: "Outcomes, corrections and withdrawals stored by this process."
        );

    public static Counter<long> Rejections { get; } =
        Meter.CreateCounter<long>("cutpoint.rejections", description: "Requests answered with an error, by its code.");

    public static Histogram<int> CommitBatchSize { get; } =
        Meter.CreateHistogram<int>(
            "cutpoint.commit.batch_size",
            null,
            "Requests that shared a commit.",
            advice: new() { HistogramBucketBoundaries = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512] }
        );

    public static Histogram<double> CommitDuration { get; } =
        Meter.CreateHistogram<double>(
            "cutpoint.commit.duration",
            "s",
            "The time of a commit, for outcomes with the learning after it.",
            advice: new() { HistogramBucketBoundaries = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5, 2.5] }
        );

    public static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);
}
