using System.Data.Common;
using Cutpoint.Core;
using Microsoft.Data.Sqlite;

namespace Cutpoint.Storage.Sqlite;

/// <summary>The embedded store: one file in WAL mode, with readers from a pool and one writer at a time.</summary>
internal sealed class SqliteDatabase : Database
{
    public const string FileName = "cutpoint.db";

    private static readonly TimeSpan WritePatience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan MigrationPatience = TimeSpan.FromMinutes(10);

    private readonly string path;
    private readonly string connectionString;

    // Writers of this process queue here; only those of other processes meet SQLite's lock, which polls.
    private readonly SemaphoreSlim writerTurn = new(1);
    private SqliteWriter? writer;

    public SqliteDatabase(string directory, bool mustExist)
    {
        path = Path.GetFullPath(Path.Combine(directory, FileName));
        if (mustExist && !File.Exists(path))
            throw new InvalidInputException("Cutpoint__DataDirectory", $"There is no database at {path}.", "its folder in Cutpoint__DataDirectory, or PostgreSQL in ConnectionStrings__Postgres");
        connectionString = new SqliteConnectionStringBuilder { DataSource = path }.ToString();
    }

    public override string Description => $"the SQLite file {path}";

    public override CutpointContext CreateContext(DbConnection? connection = null) => new SqliteContext(connection ?? new SqliteConnection(connectionString), connection is null);

    public override async ValueTask<DbConnection> ConnectAsync()
    {
        var connection = new SqliteConnection(connectionString);
        await connection.OpenAsync();
        return connection;
    }

    public override async Task<Transaction> BeginAsync()
    {
        await writerTurn.WaitAsync();
        try
        {
            writer ??= new SqliteWriter(path);
            await writer.BeginAsync(WritePatience);
            return new SqliteTransaction(this, writer, EndTurn);
        }
        catch
        {
            EndTurn(committed: false);
            throw;
        }
    }

    /// <summary>Long enough for a writer in another process, which polls for the lock, to find it free.</summary>
    public override Task GiveWayAsync() => Task.Delay(3);

    public override async ValueTask DisposeAsync()
    {
        await writerTurn.WaitAsync();
        EndTurn(committed: false);

        // Closing the last connection folds the write-ahead log into the file.
        using var pooled = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(pooled);
    }

    protected override async Task<IAsyncDisposable> LockForMigrationAsync()
    {
        var directory = Path.GetDirectoryName(path)!;
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(directory)
            : Directory.CreateDirectory(directory, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        var fileLock = await LockFileAsync(path + ".lock");

        // EF Core's own lock is a row, which a killed process leaves behind. Under the file lock, such a row is stale.
        await using var connection = await ConnectAsync();
        await using var command = connection.Command("PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS __EFMigrationsLock");
        await command.ExecuteNonQueryAsync();
        return fileLock;
    }

    private static async Task<FileStream> LockFileAsync(string lockPath)
    {
        for (var deadline = DateTime.UtcNow + MigrationPatience; ; await Task.Delay(50))
        {
            try
            {
                return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
            }
            catch (IOException) when (File.Exists(lockPath) && DateTime.UtcNow < deadline)
            {
                // Another process is migrating.
            }
        }
    }

    private void EndTurn(bool committed)
    {
        try
        {
            // Closing is the one rollback that works after any failure, a full disk included.
            if (!committed)
                Interlocked.Exchange(ref writer, null)?.Dispose();
        }
        finally
        {
            writerTurn.Release();
        }
    }
}
