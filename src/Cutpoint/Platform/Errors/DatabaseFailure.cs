using System.Data.Common;
using Microsoft.Data.Sqlite;
using Npgsql;
using SQLitePCL;

namespace Cutpoint.Platform.Errors;

/// <summary>The database answered, but not with the assurance that was needed.</summary>
internal sealed class UnconfirmedException(string message) : DbException(message);

/// <summary>Tells the ways in which a database fails apart, however EF Core has wrapped them.</summary>
internal static class DatabaseFailure
{
    // Bad data, a constraint, a limit on one value's size, and what triggers and their functions raise.
    private static readonly string[] RefusingClasses = ["22", "23", "44", "54", "09", "27", "2F", "38", "39", "P0"];

    /// <summary>The failure of the database behind an exception, if there is one.</summary>
    public static Exception? In(Exception? error) =>
        error is null or DbException or TimeoutException ? error : In(error.InnerException);

    /// <summary>The database will not take some value, and would not if asked again.</summary>
    public static bool IsRefusal(Exception error) =>
        In(error) switch
        {
            PostgresException postgres => RefusingClasses.Contains(postgres.SqlState[..2]),
            SqliteException sqlite => sqlite.SqliteErrorCode is raw.SQLITE_CONSTRAINT or raw.SQLITE_TOOBIG,
            _ => false,
        };

    public static bool IsFull(Exception error) =>
        In(error)
            is PostgresException { SqlState: PostgresErrorCodes.DiskFull }
                or SqliteException { SqliteErrorCode: raw.SQLITE_FULL };

    /// <summary>Another transaction holds a row that was needed.</summary>
    public static bool IsLockConflict(Exception error) =>
        In(error)
            is PostgresException
            {
                SqlState: PostgresErrorCodes.LockNotAvailable or PostgresErrorCodes.DeadlockDetected
            };

    /// <summary>One item of a batch can have caused it, and nothing was stored.</summary>
    public static bool MayBeOneItems(Exception error) => IsRefusal(error) || IsLockConflict(error);

    /// <summary>The database as a whole is away, silent or unable to write.</summary>
    public static bool IsOutage(Exception error) => In(error) is not null && !MayBeOneItems(error);
}
