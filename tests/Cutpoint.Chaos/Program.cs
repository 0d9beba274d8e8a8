using System.Diagnostics;
using System.Globalization;
using Cutpoint.Chaos;

int Option(string name, int fallback) =>
    Array.IndexOf(args, name) is >= 0 and var index
        ? int.Parse(args[index + 1], CultureInfo.InvariantCulture)
        : fallback;

if (
    args.Length % 2 != 0
    || args.Chunk(2).Any(pair => pair[0] is not ("--faults" or "--seed") || !uint.TryParse(pair[1], out _))
    || PostgresServer.Binaries is null
)
{
    Console.Error.WriteLine("Usage: [--faults 200] [--seed N]. Needs Linux and PostgreSQL's programs.");
    return 2;
}

var count = Option("--faults", 200);
var seed = Option("--seed", Random.Shared.Next(1_000_000));
Console.WriteLine($"Seed {seed}, {count} faults");

var clock = Stopwatch.StartNew();
await using var rig = await Rig.StartAsync();
var traffic = new Traffic(rig, seed);
var faults = new Faults(rig, new Random(seed));
List<string> problems = [];
try
{
    var slowest = await faults.InjectAsync(count, traffic);
    await traffic.StopAsync();
    problems.AddRange(await new Inspection(rig, traffic).RunAsync());
    Console.WriteLine(
        string.Join(
            '\n',
            faults
                .Counts.OrderBy(each => each.Key, StringComparer.Ordinal)
                .Select(each => $"{each.Value, 5}  {each.Key}")
        )
    );
    Console.WriteLine(
        $"{traffic.Summary} in {clock.Elapsed.TotalMinutes:0.0} minutes. Both replicas wrote again at most {slowest.TotalSeconds:0.0} s after a fault ended."
    );
}
catch (Exception error)
{
    problems.Add(error.ToString());
}

problems.AddRange(traffic.Surprises);
foreach (var problem in problems.Take(20))
    Console.WriteLine($"PROBLEM {problem}");
Console.WriteLine(
    problems.Count == 0
        ? $"Seed {seed}: nothing lost or counted twice, the replicas agree, and verify passes."
        : $"Seed {seed}: {problems.Count} problems. The replicas' logs are in {rig.SaveLogs()}"
);
return problems.Count == 0 ? 0 : 1;
