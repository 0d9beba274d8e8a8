using System.Data.Common;
using System.Diagnostics;
using System.Net.Http.Headers;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace Cutpoint.Benchmarks;

/// <summary>An empty database, and servers on it with keys on and every other setting at its default.</summary>
internal sealed class Bench : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("cutpoint-bench-").FullName;
    private readonly Dictionary<string, string> settings;
    private readonly string connectionString;

    /// <param name="postgres">Null for SQLite.</param>
    public Bench(PostgresServer postgres)
    {
        settings = new() { ["Cutpoint__DataDirectory"] = folder, ["Cutpoint__AdminKey"] = Key };
        if (postgres is not null)
        {
            settings["ConnectionStrings__Postgres"] = connectionString = PostgresServer.CreateDatabase(
                postgres.ConnectionString
            );
        }
    }

    public string Key { get; } = Guid.NewGuid().ToString();

    /// <param name="build">The folder of another build.</param>
    public async Task<Service> ServeAsync(string build = null)
    {
        var service = await new Service(Command.Cutpoint([], settings, build)).ReadyAsync();
        service.Http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", Key);
        return service;
    }

    public Task<Service> ServeReferenceAsync()
    {
        var start = Command.Cutpoint(["reference"], settings);
        start.ArgumentList[0] = typeof(Bench).Assembly.Location;
        return new Service(start).ReadyAsync();
    }

    /// <summary>Runs SQL and steps through its rows without decoding them. Returns the seconds taken.</summary>
    public double Run(string sql)
    {
        using var connection = Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        command.CommandTimeout = 0;
        var clock = Stopwatch.StartNew();
        using (var reader = command.ExecuteReader())
        {
            while (reader.Read())
                continue;
        }

        return clock.Elapsed.TotalSeconds;
    }

    public object Value(string sql)
    {
        using var connection = Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    /// <summary>What a large write leaves for PostgreSQL to do must not fall into a round.</summary>
    /// <param name="rewrite">Also compacts the tables, as after an update of every row.</param>
    public void Settle(bool rewrite = false)
    {
        if (connectionString is null)
            return;

        Run(rewrite ? "VACUUM FULL ANALYZE" : "VACUUM ANALYZE");
        Run("CHECKPOINT");
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private DbConnection Open()
    {
        DbConnection connection = connectionString is null
            ? new SqliteConnection($"Data Source={folder}/cutpoint.db;Pooling=false")
            : new NpgsqlConnection(connectionString + ";Pooling=false");
        connection.Open();
        return connection;
    }
}
