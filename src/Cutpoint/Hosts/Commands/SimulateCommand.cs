using System.CommandLine;
using Cutpoint.Core;
using Cutpoint.Core.Simulating;
using Cutpoint.Platform.Files;

namespace Cutpoint.Hosts.Commands;

internal static class SimulateCommand
{
    public static Command Create()
    {
        var command = new Command("simulate", "Write a CSV file of made-up cases whose true probabilities are known.");
        var defaults = new Simulation();
        var rows = command.Option("--rows", "How many cases.", 2000);
        var levels = command.Option("--levels", "How many levels of h.", defaults.LevelCount);
        var values = command.Option("--b-values", "How many values b takes, up to 1000000.", defaults.BValues);
        var alignment = command.Option(
            "--alignment",
            "From 1, where the probability rises with h and b, to 0, where it is unrelated to them.",
            defaults.Alignment
        );
        var seed = command.Option("--seed", "The same seed gives the same file.", 0L);
        var output = command.Option<string?>("--output", "The file to write; standard output by default.");

        command.SetAction(parsed =>
        {
            var simulation = new Simulation
            {
                LevelCount = parsed.GetValue(levels),
                BValues = parsed.GetValue(values),
                Alignment = parsed.GetValue(alignment),
                Seed = parsed.GetValue(seed),
            };
            var count = parsed.GetValue(rows);
            if (count is < 1 or > FileLimits.MaxRows)
                throw new InvalidInputException("rows", $"rows is {count}.", $"1 to {FileLimits.MaxRows}");

            var names = Levels.Default.Names;
            if (simulation.LevelCount != names.Count)
            {
                names = [.. Enumerable.Range(1, simulation.LevelCount).Select(level => $"L{level}")];
                Console.Error.WriteLine($"Replay or import this file with --levels {string.Join(',', names)}");
            }

            using var writer = new StreamWriter(
                parsed.GetValue(output) is { } path
                    ? UserFile.Open(path, () => File.Create(path))
                    : Console.OpenStandardOutput(),
                bufferSize: 64 * 1024
            );
            writer.Write("h,b,y,p\n");
            foreach (var made in simulation.Cases().Take(count))
            {
                writer.Write(
                    $"{names[made.Level]},{Millionths.ToDouble(made.B):0.######},{(made.Y ? 1 : 0)},{made.P:0.######}\n"
                );
            }
        });
        return command;
    }
}
