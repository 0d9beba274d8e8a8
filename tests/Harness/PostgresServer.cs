using System.Diagnostics;
using System.Globalization;
using Npgsql;

namespace Cutpoint.Testing;

/// <summary>A throwaway PostgreSQL from the local binaries, on loopback, with full durability.</summary>
public sealed class PostgresServer : IDisposable
{
    private int[] paused = [];

    /// <param name="settings">Lines for postgresql.conf, which its standbys inherit.</param>
    public PostgresServer(params string[] settings)
    {
        Run("initdb", "--auth=trust", "--username=postgres", "--encoding=UTF8", "--no-locale", "--no-sync", Folder);
        Configure(settings);
        Start();
    }

    private PostgresServer(int primaryPort)
    {
        Run(
            "pg_basebackup",
            "--host=127.0.0.1",
            $"--port={primaryPort}",
            "--username=postgres",
            "--write-recovery-conf",
            "--checkpoint=fast",
            "--no-sync",
            "--pgdata",
            Folder
        );
        Start();
    }

    /// <summary>The folder of PostgreSQL's programs, or null.</summary>
    public static string Binaries { get; } =
        Environment
            .GetEnvironmentVariable("PATH")
            .Split(Path.PathSeparator)
            .Concat(
                Directory.Exists("/usr/lib/postgresql")
                    ? Directory
                        .GetDirectories("/usr/lib/postgresql")
                        .OrderDescending()
                        .Select(version => version + "/bin")
                    : []
            )
            .FirstOrDefault(path =>
                new[] { "initdb", "pg_ctl", "pg_basebackup", "pg_dump", "pg_restore" }.All(tool =>
                    File.Exists(Path.Combine(path, tool))
                )
            );

    /// <summary>PostgreSQL and PgBouncer refuse to run as root.</summary>
    public static string User => Environment.IsPrivilegedProcess ? "nobody" : null;

    /// <summary>Holds its data and its socket.</summary>
    public string Folder { get; } = Path.Combine(Path.GetTempPath(), $"cutpoint-pg-{Guid.NewGuid():N}"[..24]);

    public int Port { get; } = Loopback.FreePort();

    public string ConnectionString => $"Host=127.0.0.1;Port={Port};Username=postgres;Database=postgres";

    public bool IsRunning => File.Exists(PidFile);

    private string PidFile => Path.Combine(Folder, "postmaster.pid");

    /// <summary>A copy of the server at this port, which goes on following it through that port.</summary>
    public static PostgresServer StandbyOf(int port) => new(port);

    /// <summary>Makes an empty database on a server, and returns its connection string.</summary>
    public static string CreateDatabase(string server, string options = "")
    {
        var name = $"cutpoint_test_{Guid.NewGuid():N}";
        Execute(server, $"CREATE DATABASE {name} {options}");
        return new NpgsqlConnectionStringBuilder(server) { Database = name }.ToString();
    }

    /// <summary>Returns the first value.</summary>
    public static object Execute(string connectionString, string sql)
    {
        using var connection = new NpgsqlConnection(connectionString + ";Pooling=false");
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 600 };
        return command.ExecuteScalar();
    }

    /// <summary>Takes effect at the next start or <see cref="Reload"/>.</summary>
    public void Configure(params string[] settings) =>
        File.AppendAllLines(Path.Combine(Folder, "postgresql.conf"), settings);

    public void Reload() => Run("pg_ctl", "reload", "-D", Folder);

    public void Start() =>
        Run(
            "pg_ctl",
            "start",
            "--wait",
            "-D",
            Folder,
            "-l",
            Path.Combine(Folder, "log"),
            "-o",
            $"-p {Port} -h 127.0.0.1 -k {Folder} -c max_connections=300"
        );

    /// <summary>Starts read-only, as a former primary does after a failover.</summary>
    public void StartAsStandby()
    {
        File.Create(Path.Combine(Folder, "standby.signal")).Dispose();
        Start();
    }

    public void Promote() => Run("pg_ctl", "promote", "--wait", "-D", Folder);

    /// <summary>Stops as in a crash, with no checkpoint.</summary>
    public void Stop()
    {
        Resume();
        Run("pg_ctl", "stop", "--wait", "-D", Folder, "-m", "immediate");
    }

    /// <summary>Freezes the server and every process that it has started.</summary>
    public void Pause()
    {
        var postmaster = int.Parse(File.ReadLines(PidFile).First(), CultureInfo.InvariantCulture);
        Signal.Pause(postmaster);
        var children = File.ReadAllText($"/proc/{postmaster}/task/{postmaster}/children")
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        paused = [.. children.Select(id => int.Parse(id, CultureInfo.InvariantCulture)), postmaster];
        Signal.Pause(paused);
    }

    public void Resume()
    {
        Signal.Resume(paused);
        paused = [];
    }

    public void Dispose()
    {
        if (IsRunning)
            Stop();
        Directory.Delete(Folder, recursive: true);
    }

    private static void Run(string program, params string[] arguments) =>
        Command
            .RunAsync(
                new ProcessStartInfo(Path.Combine(Binaries, program), arguments)
                {
                    UserName = User,
                    WorkingDirectory = Path.GetTempPath(),
                }
            )
            .GetAwaiter()
            .GetResult()
            .Succeeded();
}
