using System.Diagnostics;

namespace Cutpoint.Benchmarks;

/// <summary>One build against another. They take turns, so that a slow minute of the machine falls on both.</summary>
internal static class ReleaseBenchmark
{
    private const int Rounds = 21;
    private const int Connections = 64;
    private const double WarmUpSeconds = 12;
    private const double Seconds = 1.5;

    /// <summary>From launch to ready, on a SQLite file without cases.</summary>
    public static async Task StartAsync(string build, string other)
    {
        using Bench ours = new(postgres: null),
            theirs = new(postgres: null);
        static async Task<double> SecondsAsync(Bench bench, string folder)
        {
            var clock = Stopwatch.StartNew();
            await using var service = await bench.ServeAsync(folder);
            return clock.Elapsed.TotalSeconds;
        }

        List<(double Ours, double Theirs)> rounds = [];
        for (var round = 0; round < Rounds; round++)
            rounds.Add((await SecondsAsync(ours, build), await SecondsAsync(theirs, other)));
        Print("An empty start, seconds", rounds);
    }

    /// <summary>The service's processor time for a request, where each decision is followed by its outcome.</summary>
    public static async Task PairsAsync(string build, string other)
    {
        using var postgres = new PostgresServer();
        using Bench ours = new(postgres),
            theirs = new(postgres);
        await using var service = await ours.ServeAsync(build);
        await using var older = await theirs.ServeAsync(other);
        foreach (var learner in new[] { "pooled", "adaptive" })
        {
            foreach (var each in new[] { service, older })
                (await each.Http.PutAsJsonAsync($"/deployments/{learner}", new { learner })).EnsureSuccessStatusCode();

            double Cpu(Service of, Bench bench, double seconds) =>
                LoadGenerator
                    .Run(of, "/decide", learner, bench.Key, Connections, seconds, withFeedback: true)
                    .Cpu.Service;
            (double, double) Round(double seconds) => (Cpu(service, ours, seconds), Cpu(older, theirs, seconds));

            Round(learner == "pooled" ? WarmUpSeconds : WarmUpSeconds / 3);
            Print($"Pairs, {learner}, µs", [.. Enumerable.Range(0, Rounds).Select(_ => Round(Seconds))]);
        }
    }

    private static void Print(string name, List<(double Ours, double Theirs)> rounds) =>
        Console.WriteLine(
            $"{name}: {Measure.Median(rounds.Select(round => round.Ours)):0.00} against {Measure.Median(rounds.Select(round => round.Theirs)):0.00}, "
                + $"a ratio of {Measure.Median(rounds.Select(round => round.Ours / round.Theirs)):0.00}"
        );
}
