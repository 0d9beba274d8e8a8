using System.Diagnostics;
using Npgsql;

namespace Cutpoint.Testing;

/// <summary>A throwaway PostgreSQL from the local binaries, on loopback, with full durability.</summary>
public sealed class PostgresServer : IDisposable
{
    private readonly string folder = Path.Combine(Path.GetTempPath(), $"cutpoint-pg-{Guid.NewGuid():N}");

    public PostgresServer()
    {
        Run("initdb", "--auth=trust", "--username=postgres", "--encoding=UTF8", "--no-locale", "--no-sync", folder);
        Start();
    }

    /// <summary>The folder of PostgreSQL's programs, or null.</summary>
    public static string Binaries { get; } = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
        .Concat(Directory.Exists("/usr/lib/postgresql") ? Directory.GetDirectories("/usr/lib/postgresql").OrderDescending().Select(version => version + "/bin") : [])
        .FirstOrDefault(path => new[] { "initdb", "pg_ctl", "pg_dump", "pg_restore" }.All(tool => File.Exists(Path.Combine(path, tool))));

    /// <summary>PostgreSQL and PgBouncer refuse to run as root.</summary>
    public static string User => Environment.IsPrivilegedProcess ? "nobody" : null;

    public int Port { get; } = Loopback.FreePort();

    public string ConnectionString => $"Host=127.0.0.1;Port={Port};Username=postgres;Database=postgres";

    /// <summary>Makes an empty database on a server, and returns its connection string.</summary>
    public static string CreateDatabase(string server)
    {
        var name = $"cutpoint_test_{Guid.NewGuid():N}";
        Execute(server, $"CREATE DATABASE {name}");
        return new NpgsqlConnectionStringBuilder(server) { Database = name }.ToString();
    }

    public static void Execute(string connectionString, string sql)
    {
        using var connection = new NpgsqlConnection(connectionString + ";Pooling=false");
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 0 };
        command.ExecuteNonQuery();
    }

    public void Start() => Run("pg_ctl", "start", "--wait", "-D", folder, "-l", Path.Combine(folder, "log"), "-o", $"-p {Port} -h 127.0.0.1 -k '' -c max_connections=300");

    /// <summary>Stops as in a crash, with no checkpoint.</summary>
    public void Stop() => Run("pg_ctl", "stop", "--wait", "-D", folder, "-m", "immediate");

    public void Dispose()
    {
        if (File.Exists(Path.Combine(folder, "postmaster.pid")))
            Stop();
        Directory.Delete(folder, recursive: true);
    }

    private static void Run(string program, params string[] arguments) =>
        Command.RunAsync(new ProcessStartInfo(Path.Combine(Binaries, program), arguments) { UserName = User, WorkingDirectory = Path.GetTempPath() }).GetAwaiter().GetResult().Succeeded();
}
