using System.Text;
using Cutpoint.Core.Learning;

namespace Cutpoint.Benchmarks;

/// <summary>Requests a second, against an endpoint that stores through EF Core and one that stores nothing.</summary>
internal static class LoadBenchmark
{
    private const int Connections = 64;
    private const int Rounds = 3;
    private const double Seconds = 4;
    private const double WarmUpSeconds = 12;
    private const int HorizonDays = 180;
    private const int PendingCases = 1_000_000;

    public static async Task RunAsync(PostgresServer postgres)
    {
        using Bench ours = new(postgres),
            theirs = new(postgres);
        await using var cutpoint = await ours.ServeAsync();
        await using var reference = await theirs.ServeReferenceAsync();
        (string Name, object Settings)[] deployments =
        [
            ("threshold", new { learner = "threshold" }),
            ("monotone", new { learner = "monotone" }),
            ("pooled", new { learner = "pooled" }),
            ("selective", new { feedback = "selective" }),
            ("adaptive", new { learner = "adaptive" }),
            ("horizon", new { horizonDays = HorizonDays }),
        ];
        foreach (var (name, settings) in deployments)
            (await cutpoint.Http.PutAsJsonAsync($"/deployments/{name}", settings)).EnsureSuccessStatusCode();
        (
            await cutpoint.Http.PostAsync("/deployments/horizon/history", new StringContent(Book()))
        ).EnsureSuccessStatusCode();

        ours.Settle();

        var mixed = new
        {
            learner = "adaptive",
            hOptional = true,
            model = "v0",
        };
        (await cutpoint.Http.PutAsJsonAsync("/deployments/mixed", mixed)).EnsureSuccessStatusCode();
        var switches = 0;
        LoadResult Mixed(double seconds)
        {
            var beside = Task.Run(() => SwitchAndEraseAsync(cutpoint, $"v{++switches}", seconds));
            var result = LoadGenerator.Run(
                cutpoint,
                "/decide",
                "mixed",
                ours.Key,
                Connections,
                seconds,
                withFeedback: true,
                withStakes: true,
                skipsH: true
            );
            beside.GetAwaiter().GetResult();
            return result;
        }

        // Oldest first, as outcomes fall due.
        var reported = 0;
        Func<double, LoadResult> Alone(Service service, string route, int connections) =>
            seconds => LoadGenerator.Run(service, route, "default", ours.Key, connections, seconds);
        Func<double, LoadResult> Pairs(string deployment, Func<string> olderCase = null) =>
            seconds =>
                LoadGenerator.Run(
                    cutpoint,
                    "/decide",
                    deployment,
                    ours.Key,
                    Connections,
                    seconds,
                    withFeedback: true,
                    olderCase
                );

        (string Name, Func<double, LoadResult> Run)[] loads =
        [
            ("EF Core reference", Alone(reference, "/stored", Connections)),
            ("no-storage reference", Alone(reference, "/unstored", Connections)),
            ("/decide", Alone(cutpoint, "/decide", Connections)),
            .. deployments.Select(each => ($"pairs, {each.Name}", Pairs(each.Name))),
            ("late pairs, horizon", Pairs("horizon", () => $"pending-{reported++:D7}")),
            ("pairs, mixed", Mixed),
            ("one caller, EF Core", Alone(reference, "/stored", connections: 1)),
            ("one caller, /decide", Alone(cutpoint, "/decide", connections: 1)),
        ];
        foreach (var (index, load) in loads.Index())
            load.Run(index < 4 ? WarmUpSeconds : 2);

        // The rounds take turns, so that a slow minute of the machine falls on all alike.
        var rounds = Enumerable
            .Range(0, Rounds)
            .Select(_ => Array.ConvertAll(loads, load => load.Run(Seconds)))
            .ToList();
        var results = loads
            .Select(
                (_, index) =>
                    new LoadResult(
                        Measure.Median(rounds.Select(round => round[index].PerSecond)),
                        Measure.Median(rounds.Select(round => round[index].MedianMs)),
                        Measure.Median(rounds.Select(round => round[index].P99Ms))
                    )
                    {
                        Cpu = rounds
                            .Select(round => round[index])
                            .OrderBy(round => round.PerSecond)
                            .ElementAt(Rounds / 2)
                            .Cpu,
                    }
            )
            .ToList();

        Console.WriteLine(
            $"{"", -22}{"a second", 10}{"x EF Core", 11}{"x no storage", 14}{"p99 ms", 9}{"x EF Core", 11}   µs: service, callers, rest"
        );
        foreach (var (load, result) in loads.Zip(results).SkipLast(2))
        {
            Console.WriteLine(
                $"{load.Name, -22}{result.PerSecond, 10:N0}{result.PerSecond / results[0].PerSecond, 11:0.0}{result.PerSecond / results[1].PerSecond, 14:0.00}{result.P99Ms, 9:0.0}{result.P99Ms / results[0].P99Ms, 11:0.00}"
                    + $"   {result.Cpu.Service:0}, {result.Cpu.Callers:0}, {result.Cpu.Others:0}"
            );
        }

        Console.WriteLine(
            $"One caller, median: {results[^1].MedianMs:0.000} ms, {results[^1].MedianMs / results[^2].MedianMs:0.00} times the reference's"
        );
    }

    /// <summary>Each learner has 100,000 outcomes, and every case has another break-even.</summary>
    public static async Task WithStakesAsync(PostgresServer postgres)
    {
        using var bench = new Bench(postgres);
        await using var cutpoint = await bench.ServeAsync();
        var history = string.Join('\n', Book().Split('\n').Take(1 + (PendingCases / 10)));
        foreach (var learner in LearnerKind.Names)
        {
            var path = $"/deployments/{learner}";
            (await cutpoint.Http.PutAsJsonAsync(path, new { learner })).EnsureSuccessStatusCode();
            (await cutpoint.Http.PostAsync($"{path}/history", new StringContent(history))).EnsureSuccessStatusCode();
        }

        bench.Settle();
        double Rate(string learner, bool withFeedback, bool withStakes, double seconds = 1) =>
            LoadGenerator
                .Run(cutpoint, "/decide", learner, bench.Key, Connections, seconds, withFeedback, null, withStakes)
                .PerSecond;

        foreach (var withFeedback in new[] { false, true })
        {
            foreach (var learner in LearnerKind.Names)
            {
                // Many short rounds that take turns, since the difference is smaller than the machine's noise.
                Rate(learner, withFeedback, withStakes: true, WarmUpSeconds / 2);
                var ratios = Enumerable
                    .Range(0, 11)
                    .Select(_ =>
                        Rate(learner, withFeedback, withStakes: true) / Rate(learner, withFeedback, withStakes: false)
                    );
                Console.WriteLine(
                    $"{learner, -10} {(withFeedback ? "pairs" : "/decide"), -8} with stakes: {Measure.Median(ratios):0.00} of the rate without"
                );
            }
        }
    }

    /// <summary>Switches the mixed deployment to another model, and erases a case each second.</summary>
    private static async Task SwitchAndEraseAsync(Service service, string model, double seconds)
    {
        (
            await service.Http.PutAsJsonAsync("/deployments/mixed", new { switchModel = model })
        ).EnsureSuccessStatusCode();
        for (var second = 1; second < seconds; second++)
        {
            var question = new
            {
                deployment = "mixed",
                id = $"erased-{model}-{second}",
                b = 0.5,
            };
            (await service.Http.PostAsJsonAsync("/decide", question)).EnsureSuccessStatusCode();
            (
                await service.Http.PostAsJsonAsync(
                    "/deployments/mixed/erasures",
                    new { question.id, reason = "Asked for" }
                )
            ).EnsureSuccessStatusCode();
            await Task.Delay(1000);
        }
    }

    /// <summary>A million young cases that are pending, after a tenth as many mature ones.</summary>
    private static string Book()
    {
        var random = new Random(1);
        var today = DateOnly.FromDateTime(DateTime.UtcNow);
        var csv = new StringBuilder("id,h,b,y,decided_at,outcome_at\n");
        for (var row = -PendingCases / 10; row < PendingCases; row++)
        {
            var b = random.Next(1_000_000) / 1e6;
            var day = today.AddDays(
                row < 0
                    ? -HorizonDays - 1 - random.Next(365)
                    : (int)((long)row * HorizonDays / PendingCases) - HorizonDays
            );
            var outcome = random.NextDouble() < b ? 1 : 0;
            var line =
                row < 0
                    ? $"mature{row},{random.Next(100) / 100.0},{b},{outcome},{day:O},{day.AddDays(random.Next(HorizonDays)):O}"
                    : $"pending-{row:D7},{random.Next(100) / 100.0},{b},,{day:O},";
            csv.AppendLine(line);
        }

        return csv.ToString();
    }
}
