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
                await using var services = await OpenAsync(configuration, mustExist);
                Console.Error.WriteLine($"Using {services.GetRequiredService<Database>().Description}");
                return await run(parsed, services);
            }
        );
        return command;
    }

    /// <summary>The operations on the configured database, which is closed with them.</summary>
    public static async Task<ServiceProvider> OpenAsync(IConfiguration configuration, bool mustExist)
    {
        var options = ServiceOptions.From(configuration);
        var database = ConfiguredDatabase.Of(configuration, options, mustExist);
        await Schema.BringUpToDateAsync(database, Console.Error.WriteLine);
        return new ServiceCollection().AddOperations(database, options).BuildServiceProvider();
    }
}
