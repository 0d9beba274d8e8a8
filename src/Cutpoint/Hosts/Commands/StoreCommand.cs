using System.CommandLine;
using Cutpoint.Hosts.Serving;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Hosts.Commands;

/// <summary>
/// Runs a command on the database that the service is configured with, whether or not the service is running.
/// </summary>
internal static class StoreCommand
{
    /// <param name="mustExist">Refuse to make a new SQLite file, in which a check would pass for want of anything to
    /// check.</param>
    public static Command WithStore(
        this Command command,
        bool mustExist,
        Func<ParseResult, IServiceProvider, Task<int>> run
    )
    {
        command.TreatUnmatchedTokensAsErrors = false;
        command.SetAction(
            async (parsed, _) =>
            {
                var configuration = Server.CreateBuilder(SettingArguments.Of(parsed)).Configuration;
                var options = ServiceOptions.From(configuration);
                var database = await ConfiguredDatabase.OpenAsync(
                    configuration,
                    options,
                    Console.Error.WriteLine,
                    mustExist
                );
                await using var services = new ServiceCollection()
                    .AddOperations(database, options)
                    .BuildServiceProvider();
                Console.Error.WriteLine($"Using {services.GetRequiredService<Database>().Description}");
                return await run(parsed, services);
            }
        );
        return command;
    }
}
