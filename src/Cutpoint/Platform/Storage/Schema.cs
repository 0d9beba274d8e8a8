using System.Diagnostics;
using System.Net.Sockets;
using Cutpoint.Platform.Errors;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>Applies the migrations at start, one process at a time.</summary>
internal static class Schema
{
    /// <summary>In the table of applied migrations, it stands between a migration and a step of it that is done.</summary>
    public const char StepSeparator = '/';

    /// <summary>How long a step of a migration may take, and how long another process waits for the one that migrates.</summary>
    public static readonly TimeSpan DefaultTimeout = TimeSpan.FromMinutes(10);

    private static readonly TimeSpan QuietWait = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(2);

    public static async Task BringUpToDateAsync(Database database, Action<string> say)
    {
        try
        {
            await database.ReachAsync();
            await MigrateAsync(database, say);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or SocketException
                || DatabaseFailure.In(error) is not null
            )
        {
            var cause = DatabaseFailure.In(error) ?? error;
            throw new StartupException(
                $"Cannot use {database.Description}: {cause.Message.ReplaceLineEndings(" ")}",
                error
            );
        }
    }

    private static async Task<IAsyncDisposable> LockAsync(Database database, Action<string> say)
    {
        var waited = Stopwatch.StartNew();
        var hasSaid = false;
        while (waited.Elapsed < DefaultTimeout)
        {
            if (await database.TryLockForMigrationAsync() is { } exclusive)
                return exclusive;
            if (!hasSaid && waited.Elapsed > QuietWait)
            {
                say(
                    $"Waiting up to {DefaultTimeout.TotalMinutes} minutes for the migration lock, which another "
                        + $"process holds on {database.Description}"
                );
                hasSaid = true;
            }

            await Task.Delay(100);
        }

        throw new TimeoutException(
            $"Another process has held the migration lock for {DefaultTimeout.TotalMinutes} minutes. If it is stuck, end it."
        );
    }

    /// <summary>Waits as long as a backup takes, and lets other processes start meanwhile.</summary>
    private static async Task MigrateAsync(Database database, Action<string> say)
    {
        HashSet<string> said = [];
        void SayOnce(string message)
        {
            if (said.Add(message))
                say(message);
        }

        while (!await TryMigrateAsync(database, SayOnce))
        {
            SayOnce(
                "A backup or a long query is using a table that must change. The migration will go on when it ends"
            );
            await Task.Delay(RetryPause);
        }
    }

    private static async Task<bool> TryMigrateAsync(Database database, Action<string> say)
    {
        await using var exclusive = await LockAsync(database, say);
        await using var context = database.CreateContext();
        var applied = (await context.Database.GetAppliedMigrationsAsync()).ToList();
        var known = context.Database.GetMigrations().ToList();
        if (applied.Select(id => id.Split(StepSeparator)[0]).Except(known).FirstOrDefault() is { } newer)
        {
            throw new StartupException(
                $"{database.Description} was written by a newer version of Cutpoint (it has the migration "
                    + $"{newer}). Run that version or a later one. Nothing was changed."
            );
        }

        if (known.TrueForAll(applied.Contains))
            return true;

        context.Database.SetCommandTimeout(DefaultTimeout);
        if (applied.Count == 0)
        {
            await context.Database.MigrateAsync();
            return true;
        }

        say($"Migrating {database.Description} to this version");
        var upgrade = database.TryUpgradeAsync(context);
        while (await Task.WhenAny(upgrade, Task.Delay(QuietWait)) != upgrade)
        {
            foreach (var blocker in await database.BlockersAsync())
                say($"The migration waits for another transaction, {blocker}, and will go on when that ends");
        }

        return await upgrade;
    }
}
