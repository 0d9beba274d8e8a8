using System.Diagnostics;
using System.Net.Sockets;
using Cutpoint.Platform.Errors;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>Applies the migrations at start, one process at a time.</summary>
internal static class Schema
{
    /// <summary>How long a migration may take, and so how long another process waits for one.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    private static readonly TimeSpan QuietWait = TimeSpan.FromSeconds(2);

    public static async Task BringUpToDateAsync(Database database, Action<string> say)
    {
        try
        {
            await database.ReachAsync();
            await using var exclusive = await LockAsync(database, say);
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
        while (waited.Elapsed < Patience)
        {
            if (await database.TryLockForMigrationAsync() is { } exclusive)
                return exclusive;
            if (!hasSaid && waited.Elapsed > QuietWait)
            {
                say(
                    $"Waiting up to {Patience.TotalMinutes} minutes for the migration lock, which another "
                        + $"process holds on {database.Description}"
                );
                hasSaid = true;
            }

            await Task.Delay(100);
        }

        throw new TimeoutException(
            $"Another process has held the migration lock for {Patience.TotalMinutes} minutes. If it is stuck, end it."
        );
    }

    private static async Task MigrateAsync(Database database, Action<string> say)
    {
        await using var context = database.CreateContext();
        var applied = (await context.Database.GetAppliedMigrationsAsync()).ToList();
        var known = context.Database.GetMigrations().ToList();
        if (applied.Except(known).FirstOrDefault() is { } newer)
        {
            throw new StartupException(
                $"{database.Description} was written by a newer version of Cutpoint (it has the migration "
                    + $"{newer}). Run that version or a later one. Nothing was changed."
            );
        }

        if (applied.Count == known.Count)
            return;

        if (applied.Count > 0)
            say($"Migrating {database.Description} to this version");
        context.Database.SetCommandTimeout(Patience);
        await context.Database.MigrateAsync();
    }
}
