using System.Diagnostics;
using System.Text;

namespace Cutpoint.Benchmarks;

/// <summary>What a report on a million decided cases takes, and what it does to decisions meanwhile.</summary>
internal static class ReportBenchmark
{
    private const int Cases = 1_000_000;
    private const int Rounds = 7;
    private const double Seconds = 6;

    public static async Task RunAsync(PostgresServer postgres)
    {
        using var bench = new Bench(postgres);
        await using var service = await bench.ServeAsync();
        (await service.Http.PutAsJsonAsync("/deployments/large", new { learner = "pooled" })).EnsureSuccessStatusCode();
        (
            await service.Http.PostAsync("/deployments/large/history", new StringContent(History()))
        ).EnsureSuccessStatusCode();
        MarkAsDecided(bench);

        // A running deployment always has cases that are newer than its rule.
        var newest = new
        {
            deployment = "large",
            h = 0.5,
            b = 0.5,
        };
        (await service.Http.PostAsJsonAsync("/decide", newest)).EnsureSuccessStatusCode();

        async Task<double> ReportAsync()
        {
            var clock = Stopwatch.StartNew();
            await service.Http.GetStringAsync("/deployments/large/report");
            return clock.Elapsed.TotalSeconds;
        }

        LoadResult Decide() => LoadGenerator.Run(service, "/decide", "default", bench.Key, connections: 1, Seconds);

        var first = await ReportAsync();
        double Stream() => bench.Run("SELECT level, h, b, decision, y, action FROM interactions ORDER BY created_at");

        // They take turns, so that a slow moment of the machine falls on both.
        async Task<string> TimesAsync()
        {
            List<(double Report, double Stream)> rounds = [];
            while (rounds.Count < Rounds)
                rounds.Add((await ReportAsync(), Stream()));
            var report = Measure.Median(rounds.Select(round => round.Report));
            var stream = Measure.Median(rounds.Select(round => round.Stream));
            return $"{report:0.00} s, {report / stream:0.00} times the {stream:0.00} s of streaming their rows";
        }

        var plain = await TimesAsync();
        Decide();
        var alone = Decide();
        var deciding = Task.Factory.StartNew(
            Decide,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        while (!deciding.IsCompleted)
            await ReportAsync();
        var beside = await deciding;

        Console.WriteLine($"A report on {Cases:N0} cases: {plain}; the first {first:0.0} s");
        Console.WriteLine(
            $"One caller's /decide meanwhile: median {beside.MedianMs:0.00} ms against {alone.MedianMs:0.00}; p99 {beside.P99Ms:0.0} ms against {alone.P99Ms:0.0}"
        );

        MakeLoans(bench);
        Console.WriteLine($"With stakes, subjects and a group: {await TimesAsync()}");
    }

    private static string History()
    {
        var random = new Random(1);
        var csv = new StringBuilder("id,h,b,y,action\n");
        for (var row = 0; row < Cases; row++)
        {
            var h = random.Next(100) / 100.0;
            var b = random.Next(1_000_000) / 1e6;
            var y = random.NextDouble() < (0.9 * b) + (0.1 * h) ? 1 : 0;
            csv.AppendLine($"case-{row},{h},{b},{y},{(h > 0.5 ? 1 : 0)}");
        }

        return csv.ToString();
    }

    /// <summary>Decided cases are the ones that a report works hardest on, and importing is the quick way to them.</summary>
    private static void MarkAsDecided(Bench bench)
    {
        bench.Run(
            """
            UPDATE interactions SET import_id = NULL, decision = b > 450000, threshold = 450000,
                probability = CASE WHEN b > 450000 THEN 1000000 ELSE 0 END,
                policy_version = 0, outcomes = 0, learner = 'pooled', learner_revision = 1
            """
        );
        bench.Settle(rewrite: true);
    }

    /// <summary>About one in seven is a borrower's second or later loan.</summary>
    private static void MakeLoans(Bench bench)
    {
        bench.Run(
            """
            UPDATE interactions SET gain = 1000000 * (500 + b % 997), loss = 1000000 * (500 + b % 1499),
                subject = b || '-' || (h / 10000 % 3), "groups" = '{"region":"r' || (b % 8) || '"}'
            """
        );
        bench.Settle(rewrite: true);
    }
}
