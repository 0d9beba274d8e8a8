using System.Diagnostics;

namespace Cutpoint.Benchmarks;

/// <summary>The running service against its references, in one run, with real processes and full durability.</summary>
internal static class ServiceBenchmark
{
    public static async Task RunAsync(string[] only)
    {
        bool Wanted(string choice, params string[] among) => only.Contains(choice) || !only.Intersect(among).Any();
        string[] parts = ["load", "stakes", "report", "restart", "growth", "memory"];

        foreach (var engine in new[] { "postgres", "sqlite" }.Where(engine => Wanted(engine, "postgres", "sqlite")))
        {
            if (engine == "postgres" && PostgresServer.Binaries is null)
            {
                Console.WriteLine("PostgreSQL is left out: initdb was not found.");
                continue;
            }

            using var postgres = engine == "postgres" ? new PostgresServer() : null;
            Console.WriteLine($"\n{engine}, {Environment.ProcessorCount} cores");
            if (Wanted("load", parts))
                await LoadBenchmark.RunAsync(postgres);
            if (Wanted("stakes", parts))
                await LoadBenchmark.WithStakesAsync(postgres);
            if (Wanted("report", parts))
                await ReportBenchmark.RunAsync(postgres);
            if (Wanted("restart", parts))
                await RestartAsync(postgres);
            if (Wanted("growth", parts) && postgres is not null)
                await GrowthBenchmark.RunAsync(postgres);
            if (Wanted("memory", parts))
                await MemoryAsync(postgres);
        }
    }

    private static async Task RestartAsync(PostgresServer postgres)
    {
        using var bench = new Bench(postgres);
        var empty = await StartAsync(bench);
        Seed(bench, postgres, 1, 1_000_000, 1_000_000);
        var stream = Measure.Median(
            Enumerable
                .Range(0, 3)
                .Select(_ =>
                    bench.Run(
                        "SELECT version, kind, level, b, y, previous_y FROM log WHERE deployment_id = 1 ORDER BY version"
                    )
                )
        );
        var million = await StartAsync(bench);
        Seed(bench, postgres, 1_000_001, 10_000_000, 1_000_000);
        var tenMillion = await StartAsync(bench);

        Console.WriteLine(
            $"Start: empty {empty.Seconds:0.00} s; 1 million outcomes {million.Seconds:0.00} s, which adds {(million.Seconds - empty.Seconds) / stream:0.0} times the {stream:0.00} s of streaming them; "
                + $"10 million {tenMillion.Seconds:0.00} s, {tenMillion.Seconds / million.Seconds:0.0} times that of 1 million"
        );
        Console.WriteLine(
            $"Resident memory per distinct (level, b): {(million.Bytes - empty.Bytes) / Distinct(1_000_000):0} bytes at 1 million outcomes, {(tenMillion.Bytes - empty.Bytes) / Distinct(10_000_000):0} at 10 million"
        );

        // The expected number of the 4 million cells that so many random outcomes hit.
        static double Distinct(double outcomes) => 4e6 * (1 - Math.Exp(-outcomes / 4e6));
    }

    private static async Task MemoryAsync(PostgresServer postgres)
    {
        using var bench = new Bench(postgres);
        await StartAsync(bench);
        Seed(bench, postgres, 1, 1_000_000, 100);
        var small = await StartAsync(bench);
        Seed(bench, postgres, 1_000_001, 3_000_000, 100);
        var large = await StartAsync(bench);
        Console.WriteLine(
            $"Resident memory for 2 million more outcomes at the same 100 values of b: {(large.Bytes - small.Bytes) / 1e6:+0.0;-0.0} MB"
        );

        await using var service = await bench.ServeAsync();
        var before = Measure.Memory(service.Process, "VmRSS");
        await Parallel.ForAsync(0, 1000, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (number, token) =>
        {
            var deployment = $"small-{number}";
            var random = new Random(number);
            (
                await service.Http.PutAsJsonAsync(
                    $"/deployments/{deployment}",
                    new { learner = number % 2 == 0 ? "threshold" : "pooled" },
                    token
                )
            ).EnsureSuccessStatusCode();
            for (var i = 0; i < 50; i++)
            {
                (
                    await service.Http.PostAsJsonAsync(
                        "/decide",
                        new
                        {
                            deployment,
                            id = $"{i}",
                            h = random.NextDouble(),
                            b = random.NextDouble(),
                        },
                        token
                    )
                ).EnsureSuccessStatusCode();
                (
                    await service.Http.PostAsJsonAsync(
                        "/feedback",
                        new
                        {
                            deployment,
                            id = $"{i}",
                            y = random.Next(2),
                        },
                        token
                    )
                ).EnsureSuccessStatusCode();
            }
        });
        var busy = Measure.Memory(service.Process, "VmRSS");
        Console.WriteLine(
            $"Resident memory for 1,000 deployments of 50 outcomes: {((await StartAsync(bench)).Bytes - large.Bytes) / 1e6:0} MB after a restart; {(busy - before) / 1e6:0} MB in the process that has just served them"
        );
    }

    /// <summary>The median of three starts, from launch to ready.</summary>
    private static async Task<(double Seconds, double Bytes)> StartAsync(Bench bench)
    {
        List<(double Seconds, double Bytes)> starts = [];
        for (var i = 0; i < 3; i++)
        {
            var clock = Stopwatch.StartNew();
            await using var service = await bench.ServeAsync();
            starts.Add((clock.Elapsed.TotalSeconds, Measure.Memory(service.Process, "VmRSS")));
        }

        return (
            Measure.Median(starts.Select(start => start.Seconds)),
            Measure.Median(starts.Select(start => start.Bytes))
        );
    }

    /// <summary>Writes outcomes straight into the default deployment's log, which is all that a start reads.</summary>
    private static void Seed(Bench bench, PostgresServer postgres, int from, int to, int values)
    {
        string Below(int bound) => postgres is null ? $"abs(random() % {bound})" : $"floor(random() * {bound})";
        bench.Run(
            $"""
            WITH RECURSIVE n (i) AS (SELECT {from} UNION ALL SELECT i + 1 FROM n WHERE i < {to})
            INSERT INTO log (deployment_id, version, kind, created_at, created_by, interaction_id, level, b, y)
            SELECT 1, i, 1, 1800000000000000 + i, 'key:0123456789ab', 'case-' || i,
                {Below(4)}, {Below(
                values
            )} * {1_000_000 / values}, {Below(2)} = 1 FROM n
            """
        );
        bench.Run($"UPDATE deployments SET version = {to} WHERE id = 1");
        if (postgres is not null)
            bench.Run("VACUUM ANALYZE log");
    }
}
