using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Http.Json;
using Npgsql;

namespace Cutpoint.Chaos;

/// <summary>
/// Two replicas, a primary and its synchronous standby, all on loopback, with a proxy on every link to the primary.
/// </summary>
internal sealed class Rig : IAsyncDisposable
{
    /// <summary>Its cases have stakes or lack h, some are erased, and its model is replaced again and again.</summary>
    public const string Varied = "adaptive";

    public static readonly string[] Deployments = ["threshold", "pooled", Varied];

    // Shorter than the default, so that a fault of a few seconds outlasts it.
    private const int CommandTimeoutSeconds = 3;

    private readonly ConcurrentQueue<Service> started = new();
    private readonly string database;

    private Rig()
    {
        Primary = new PostgresServer();
        var connectionString = PostgresServer.CreateDatabase(Primary.ConnectionString);
        database = new NpgsqlConnectionStringBuilder(connectionString).Database;
        Primary.Configure(
            "synchronous_standby_names = '*'",
            "wal_keep_size = 1GB",
            "wal_receiver_timeout = 5s",
            "wal_sender_timeout = 5s",
            "wal_retrieve_retry_interval = 500ms"
        );
        Primary.Reload();
        Addresses = [new Proxy(connectionString), new Proxy(connectionString)];
        Replication = new Proxy(connectionString);
        Standby = PostgresServer.StandbyOf(Replication.Port);
    }

    public PostgresServer Primary { get; private set; }

    public PostgresServer Standby { get; private set; }

    /// <summary>Each replica's way to the primary.</summary>
    public Proxy[] Addresses { get; }

    /// <summary>The standby's way to the primary.</summary>
    public Proxy Replication { get; }

    public Service[] Replicas { get; } = new Service[2];

    public static async Task<Rig> StartAsync()
    {
        var rig = new Rig();
        await Task.WhenAll(rig.Launch(0).ReadyAsync(), rig.Launch(1).ReadyAsync());
        foreach (var name in Deployments)
        {
            (
                await rig.Replicas[0]
                    .Http.PutAsJsonAsync(
                        $"/deployments/{name}",
                        new
                        {
                            learner = name,
                            hOptional = name == Varied,
                            model = Traffic.Models[0],
                        }
                    )
            ).EnsureSuccessStatusCode();
        }

        return rig;
    }

    public Service Launch(int replica)
    {
        var service = new Service(
            Cutpoint([], $"{Addresses[replica].ConnectionString};Command Timeout={CommandTimeoutSeconds}")
        );
        started.Enqueue(service);
        return Replicas[replica] = service;
    }

    public Task<Finished> VerifyAsync() =>
        Command.RunAsync(
            Cutpoint(
                ["verify"],
                new NpgsqlConnectionStringBuilder(Primary.ConnectionString) { Database = database }.ToString()
            )
        );

    /// <summary>
    /// Promotes the standby and gives it a new one. The caller moves the addresses, and disposes of the former primary
    /// that this returns.
    /// </summary>
    public PostgresServer Promote()
    {
        var former = Primary;
        Primary = Standby;
        Primary.Promote();
        Replication.Target = Primary.Port;
        Replication.IsSilent = false;
        Replication.Cut();
        Standby = PostgresServer.StandbyOf(Replication.Port);
        return former;
    }

    public string SaveLogs()
    {
        var folder = Directory.CreateTempSubdirectory("cutpoint-chaos-").FullName;
        foreach (var (number, service) in started.Index())
            File.WriteAllText(Path.Combine(folder, $"replica-{number}.log"), service.Log);
        return folder;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var service in started)
            await service.DisposeAsync();
        foreach (var part in (IDisposable[])[.. Addresses, Replication, Standby, Primary])
            part.Dispose();
    }

    private static ProcessStartInfo Cutpoint(string[] arguments, string connectionString) =>
        Command.Cutpoint(arguments, [new("ConnectionStrings__Postgres", connectionString)]);
}
