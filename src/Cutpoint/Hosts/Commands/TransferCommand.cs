using System.CommandLine;
using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Hosts.Serving;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Postgres;
using Cutpoint.Platform.Storage.Sqlite;

namespace Cutpoint.Hosts.Commands;

internal static class TransferCommand
{
    public static Command Create()
    {
        var command = new Command(
            "transfer",
            "Copy everything from the SQLite store into the empty PostgreSQL database in "
                + "ConnectionStrings__Postgres. Stop the service first."
        );
        var from = command.Option<string?>(
            "--from",
            "The folder that holds cutpoint.db. The default is Cutpoint__DataDirectory."
        );
        return command.WithStore(mustExist: true, async (parsed, services) =>
        {
            var target =
                services.GetRequiredService<Database>() as PostgresDatabase
                ?? throw new InvalidInputException(
                    "ConnectionStrings__Postgres",
                    "There is no PostgreSQL database to copy into.",
                    "its connection string in ConnectionStrings__Postgres"
                );
            await using var source = new SqliteDatabase(
                parsed.GetValue(from) ?? services.GetRequiredService<ServiceOptions>().DataDirectory,
                mustExist: true
            );
            await Schema.BringUpToDateAsync(source, Console.Error.WriteLine);
            await FinishHalfDoneWorkAsync(source);

            var (deployments, interactions, entries) = await PostgresTransfer.CopyAsync(source, target);
            Console.WriteLine(
                $"Copied {deployments:N0} deployments, {interactions:N0} interactions, {entries:N0} log "
                    + $"entries and all keys from {source.Description}."
            );
            return 0;
        });
    }

    /// <summary>
    /// What a killed service left: a file that is only partly in the log, and a deletion whose size is not on record
    /// yet.
    /// </summary>
    private static async Task FinishHalfDoneWorkAsync(Database source)
    {
        await HeldOutcomes.FinishAllAsync(source);
        using var scanner = new Scanner(source);
        await new DeploymentStore(source, new CaseStore(source, scanner)).PurgeAsync();
    }
}
