using System.CommandLine;
using Cutpoint.Core;
using Cutpoint.Hosting;
using Cutpoint.Storage;
using Cutpoint.Storage.Postgres;
using Cutpoint.Storage.Sqlite;

namespace Cutpoint.Commands;

internal static class TransferCommand
{
    public static Command Create()
    {
        var command = new Command("transfer", "Copy everything from the SQLite store into the empty PostgreSQL database in ConnectionStrings__Postgres. Stop the service first.");
        var from = command.Option<string?>("--from", "The folder that holds cutpoint.db; Cutpoint__DataDirectory by default.");
        return command.WithStore(mustExist: true, async (parsed, services) =>
        {
            var target = services.GetRequiredService<Database>() as PostgresDatabase
                ?? throw new InvalidInputException("ConnectionStrings__Postgres", "There is no PostgreSQL database to copy into.", "its connection string in ConnectionStrings__Postgres");
            await using var source = new SqliteDatabase(parsed.GetValue(from) ?? services.GetRequiredService<ServiceOptions>().DataDirectory, mustExist: true);
            await source.MigrateAsync();

            var (deployments, interactions, entries) = await PostgresTransfer.CopyAsync(source, target);
            Console.WriteLine($"Copied {deployments:N0} deployments, {interactions:N0} interactions, {entries:N0} log entries and all keys from {source.Description}.");
            return 0;
        });
    }
}
