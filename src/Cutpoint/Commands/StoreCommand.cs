using System.CommandLine;
using Cutpoint.Hosting;
using Cutpoint.Storage;

namespace Cutpoint.Commands;

/// <summary>Runs a command on the database that the service is configured with, whether or not the service is running.</summary>
internal static class StoreCommand
{
    public static Command WithStore(this Command command, Func<ParseResult, IServiceProvider, Task<int>> run)
    {
        command.TreatUnmatchedTokensAsErrors = false;
        command.SetAction(async (parsed, _) =>
        {
            var configuration = Server.CreateBuilder(SettingArguments.Of(parsed)).Configuration;
            var options = ServiceOptions.From(configuration);
            var database = await Database.OpenAsync(configuration, options);
            await using var services = new ServiceCollection().AddOperations(database, options).BuildServiceProvider();
            Console.Error.WriteLine($"Using {services.GetRequiredService<Database>().Description}");
            return await run(parsed, services);
        });
        return command;
    }
}
