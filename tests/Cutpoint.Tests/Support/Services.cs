using System.Collections.Concurrent;

[assembly: AssemblyFixture(typeof(Services))]

namespace Cutpoint.Tests.Support;

/// <summary>
/// One PostgreSQL, and one running service per database, started on first use for all tests that only need a
/// deployment.
/// </summary>
public sealed class Services : IAsyncDisposable
{
    // No test stops this server, let alone the machine, so it need not wait for the disk.
    private static readonly Lazy<PostgresServer> Throwaway = new(() => new PostgresServer("fsync = off"));
    private static readonly ConcurrentDictionary<Engine, Lazy<Task<(Store Store, Service Service)>>> Running = new();

    public static string Postgres
    {
        get
        {
            var named = Environment.GetEnvironmentVariable("CUTPOINT_TEST_POSTGRES");
            Needs.That(
                named is not null || PostgresServer.Binaries is not null,
                "PostgreSQL's initdb, or a server named in CUTPOINT_TEST_POSTGRES"
            );
            return named ?? Throwaway.Value.ConnectionString;
        }
    }

    public static async Task<Service> ServiceAsync(Engine engine) =>
        (await Running.GetOrAdd(engine, _ => new(() => StartAsync(engine))).Value).Service;

    /// <summary>A new deployment on the shared service.</summary>
    public static async Task<Api> DeploymentAsync(Engine engine, object settings = null) =>
        await new Api(await ServiceAsync(engine), $"d{Guid.NewGuid():N}").CreateAsync(settings);

    public async ValueTask DisposeAsync()
    {
        foreach (var started in Running.Values.Select(lazy => lazy.Value).Where(task => task.IsCompletedSuccessfully))
        {
            var (store, service) = await started;
            await service.DisposeAsync();
            store.Dispose();
        }

        if (Throwaway.IsValueCreated)
            Throwaway.Value.Dispose();
    }

    private static async Task<(Store, Service)> StartAsync(Engine engine)
    {
        var store = new Store(engine);
        return (store, await store.ServeAsync());
    }
}
