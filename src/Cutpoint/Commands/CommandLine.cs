using System.CommandLine;
using System.CommandLine.Help;
using Cutpoint.Core;
using Cutpoint.Hosting;
using Cutpoint.Http;
using Cutpoint.Storage;

namespace Cutpoint.Commands;

/// <summary>The command tree, and the one place where a failure becomes a message and an exit code.</summary>
internal static class CommandLine
{
    public const int Failure = 1;
    public const int BadInput = 2;

    public static async Task<int> RunAsync(string[] args)
    {
        var root = new Command("cutpoint", "Learns from outcomes when a person should act on a model's confidence. With no command, it serves.")
        {
            new HelpOption { Recursive = true },
            new VersionOption(),
            ServeCommand.Create(),
            ReplayCommand.Create(),
            ImportCommand.Create(),
            SimulateCommand.Create(),
            DemoCommand.Create(),
            KeysCommand.Create(),
            VerifyCommand.Create(),
            AuditCommand.Create(),
            TransferCommand.Create(),
        };
        ServeCommand.Configure(root);

        // A value that starts with @ is a value, not a file of further arguments.
        var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
            return Fail(BadInput, $"{string.Join(" ", parsed.Errors.Select(error => error.Message))} See --help.");

        try
        {
            // The host handles signals itself, so that it can drain; the other commands are safe to kill at any point.
            var exitCode = await parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
            if (parsed.Action is HelpAction)
                Examples.Print(parsed.CommandResult.Command);
            return exitCode;
        }
        catch (Exception error) when (error is InvalidInputException or RefusedException)
        {
            return Fail(BadInput, error.Message);
        }
        catch (Exception error) when (error is StartupException or LogReplacedException or InvalidDataException or IOException or UnauthorizedAccessException)
        {
            return Fail(Failure, error.Message);
        }
        catch (Exception error) when (DatabaseFailure.In(error) is { } failure)
        {
            return Fail(Failure, $"The database failed: {failure.Message}");
        }
    }

    private static int Fail(int exitCode, string message)
    {
        Console.Error.WriteLine($"cutpoint: {message}");
        return exitCode;
    }
}
