using System.Diagnostics;
using Cutpoint.Core;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Simulating;

namespace Cutpoint.Benchmarks;

/// <summary>What learning and replaying cost, with no database.</summary>
internal static class LearningBenchmark
{
    public static async Task RunAsync(string cardFile)
    {
        UpdateAgainstRescan();
        UpdateByLearner();
        if (cardFile is not null)
            ReplaySpeed(cardFile);
        await ReplayScalingAsync();
    }

    private static void UpdateAgainstRescan()
    {
        var random = new SeededRandom(1);
        var advantage = new int[Millionths.One];
        var before = GC.GetTotalMemory(true);
        var learner = Learner.Create(1, LearnerSettings.Default);
        void Learn(int b)
        {
            var y = random.Next(Millionths.One) < b;
            advantage[b] += y ? 1 : -1;
            learner.Add(0, b, Tally.Of(y));
        }

        for (var i = 0L; i < Millionths.One; i++)
            Learn((int)(i * 618_033 % Millionths.One));
        Console.WriteLine($"Memory of the counts: {(GC.GetTotalMemory(true) - before) / 1e6:0} bytes per distinct b");

        var threshold = 0;
        var best = 0;
        var tree = Measure.Seconds(200_000, () =>
        {
            Learn(random.Next(Millionths.One));
            threshold = learner.RuleFor(0).Threshold;
        });
        var rescan = Measure.Seconds(200, () =>
        {
            var sum = 0;
            var most = 0;
            for (var b = advantage.Length - 1; b >= 0; b--)
                most = Math.Max(most, sum += advantage[b]);
            best = most;
        });
        if (advantage.Skip(threshold + 1).Sum() != best)
            throw new InvalidOperationException("The tree and the rescan disagree.");
        Console.WriteLine(
            $"An update at a million distinct b: {tree * 1e6:0.00} µs; rescanning one flat array: {rescan * 1e6:0} µs; {rescan / tree:N0} times"
        );
    }

    private static void UpdateByLearner()
    {
        foreach (
            var (kind, reversed) in LearnerKind
                .Names.Select(name => (LearnerKind.Named(name).NewestFor(Levels.Default), false))
                .Append((LearnerKind.Monotone, true))
        )
        {
            var costs = new[] { 10_000, 1_000_000 }.Select(outcomes =>
            {
                var learner = Learner.Create(4, LearnerSettings.Default with { Kind = kind });
                using var cases = new Simulation { BValues = Millionths.One }
                    .Cases()
                    .GetEnumerator();
                void Learn() =>
                    learner.Add(
                        cases.MoveNext() && reversed ? 3 - cases.Current.Level : cases.Current.Level,
                        cases.Current.B,
                        Tally.Of(cases.Current.Y)
                    );
                for (var i = 0; i < outcomes; i++)
                    Learn();
                return $"{1e6 * Measure.Seconds(1000, () => { Learn(); learner.CurrentPolicy(); }):0.0} µs after {outcomes:N0}";
            });
            Console.WriteLine(
                $"An outcome and a new policy, {kind.Name}{(reversed ? " with h reversed" : "")}: {string.Join(", ", costs)}"
            );
        }
    }

    private static void ReplaySpeed(string cardFile)
    {
        using var file = File.OpenRead(cardFile);
        var data = RealFiles.Read(file, new(), Levels.Default).Data;
        var replay = new Replay(
            data,
            data.Summarise(),
            new()
            {
                Learners = ["threshold"],
                Runs = 1000,
                Threads = 1,
            }
        );
        Console.WriteLine(
            $"Replay of threshold on {Path.GetFileName(cardFile)}: {1000 * data.Cases.Count / Measure.Seconds(1, () => replay.Run()) / 1e6:0.0} million decisions a second on one core"
        );
    }

    private static async Task ReplayScalingAsync()
    {
        string[] shuffled = ["--learners", "threshold", "--runs", "2"];
        string[] byDate = ["--by-date", "--horizon-days", "90"];
        foreach (var values in new[] { 1000, 1_000_000 })
        {
            await ScalingAsync(
                $"threshold, {values:N0} values of b",
                [100_000, 1_000_000, 10_000_000],
                _ => $"--b-values {values}",
                shuffled
            );
        }

        int[] sizes = [10_000, 100_000, 1_000_000];
        await ScalingAsync("by date, on the same days", sizes, _ => "--b-values 1000000", byDate);
        await ScalingAsync(
            "by date, on ten times the days",
            sizes,
            rows => $"--b-values 1000000 --days {rows / 100}",
            byDate
        );
    }

    private static async Task ScalingAsync(string title, int[] sizes, Func<int, string> simulation, string[] replay)
    {
        var path = Path.GetTempFileName();
        List<(double Seconds, double Bytes)> costs = [];
        foreach (var rows in sizes)
        {
            (
                await Command.CutpointAsync([
                    "simulate",
                    "--rows",
                    $"{rows}",
                    "--output",
                    path,
                    .. simulation(rows).Split(' '),
                ])
            ).Succeeded();
            costs.Add(await TimeAndPeakAsync(Command.Cutpoint(["replay", path, "--json", .. replay])));
        }

        File.Delete(path);
        var steps = costs.Zip(costs.Skip(1), (small, large) =>
            $"{large.Seconds / small.Seconds:0.0} times the time and {large.Bytes / small.Bytes:0.0} the memory"
        );
        Console.WriteLine(
            $"cutpoint replay of {title}, from {sizes[0]:N0} to {sizes[^1]:N0} rows: {string.Join(", then ", steps)} "
                + $"({costs[^1].Seconds:0} s, {costs[^1].Bytes / 1e6:0} MB at the end)"
        );
    }

    private static async Task<(double Seconds, double Bytes)> TimeAndPeakAsync(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        var clock = Stopwatch.StartNew();
        var peak = 0L;
        using var process = Process.Start(start);
        for (var output = process.StandardOutput.ReadToEndAsync(); !output.IsCompleted; await Task.Delay(10))
            peak = Math.Max(peak, Measure.Memory(process, "VmHWM"));
        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? (clock.Elapsed.TotalSeconds, peak)
            : throw new InvalidOperationException("The replay failed.");
    }
}
