using System.CommandLine;
using System.CommandLine.Help;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Hosts.Commands;

/// <summary>The command tree, and the one place where a failure becomes a message and an exit code.</summary>
internal static class CommandLine
{
    public const int Failed = 1;
    public const int Refused = 2;

    public static Command Root()
    {
        var root = new Command(
            "cutpoint",
            "Learns from outcomes when a person should act on a model's confidence. Without a command, it starts the service."
        )
        {
            new HelpOption { Recursive = true },
            new VersionOption(),
            ServeCommand.Create(),
            ReplayCommand.Create(),
            ImportCommand.Create(),
            ImportsCommand.Create(),
            ReportCommand.Create(),
            SimulateCommand.Create(),
            DemoCommand.Create(),
            KeysCommand.Create(),
            VerifyCommand.Create(),
            AuditCommand.Create(),
            TransferCommand.Create(),
        };
        ServeCommand.Configure(root);
        return root;
    }

    public static async Task<int> RunAsync(string[] args)
    {
        var root = Root();

        // A value that starts with @ is a value, not a file of further arguments.
        var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is not HelpAction && UnknownArguments.In(parsed) is { } unknown)
            return Fail(Refused, unknown);
        if (parsed.Errors.Count > 0)
            return Fail(Refused, $"{string.Join(" ", parsed.Errors.Select(error => error.Message))} See --help.");

        try
        {
            // The host handles signals itself, so that it can drain; the other commands are safe to kill at any point.
            var exitCode = await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
            if (parsed.Action is HelpAction)
                Examples.Print(parsed.CommandResult.Command);
            return exitCode;
        }
        catch (Exception error) when (error is StartupException or IOException or UnauthorizedAccessException)
        {
            return Fail(Failed, error.Message);
        }
        catch (Exception error) when (DatabaseFailure.In(error) is { } cause)
        {
            // There is no log here to hold the cause, as there is for a request.
            return Fail(Failed, $"The database failed: {cause.Message}");
        }
        catch (Exception error) when (Failure.Of(error) is { } failure)
        {
            return Fail(ExitCodeOf(failure.Code.Kind), failure.Message);
        }
    }

    private static int ExitCodeOf(ErrorKind kind) =>
        kind is ErrorKind.Unavailable or ErrorKind.Defect ? Failed : Refused;

    private static int Fail(int exitCode, string message)
    {
        Console.Error.WriteLine($"cutpoint: {message}");
        return exitCode;
    }
}
