using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Cutpoint.Tests.Processes;

/// <summary>Nothing waits for ever, and whoever stalls holds up nobody else.</summary>
public class StallTests
{
    [Fact]
    public async Task A_paused_importer_holds_up_only_its_own_ids_and_then_loses_its_locks()
    {
        const string HoldsRows = """
            SELECT EXISTS (
                SELECT FROM pg_locks JOIN pg_stat_activity USING (pid)
                WHERE datname = current_database() AND relation = 'interactions'::regclass AND mode = 'RowExclusiveLock' AND state = 'idle in transaction')
            """;
        using var store = new Store(Engine.Postgres);
        await using var service = await store.ServeAsync();
        var api = new Api(service);
        var other = await new Api(service, "other").CreateAsync();
        long Committed() => (long)store.Sql("SELECT COUNT(*) FROM interactions WHERE import_id IS NOT NULL");
        using var importer = Process.Start(
            Command.Cutpoint(["import", store.Write("large.csv", Csv.History(400_000))], store.Settings)
        );
        try
        {
            await Eventually.TrueAsync(() => Committed() > 0, "the import is under way");
            await Eventually.TrueAsync(
                async () =>
                {
                    Signal.Pause(importer.Id);
                    await Task.Delay(200);
                    if (store.Sql(HoldsRows) is true)
                        return true;
                    Signal.Resume(importer.Id);
                    return false;
                },
                "the importer is paused with rows in hand"
            );

            var staged = $"{Committed()}";
            var stuck = api.DecideAsync(staged, "low", 0.5);
            await Eventually.TrueAsync(
                () =>
                    store.Sql(
                        "SELECT EXISTS (SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock')"
                    )
                        is true,
                "it waits"
            );
            await other.TeachAsync("elsewhere", "low", 0.5, 1);
            await api.TeachAsync("beside", "low", 0.5, 1);
            Assert.Equal(true, store.Sql(HoldsRows));

            Assert.True((await stuck).Status is 200 or 503);
            await Eventually.TrueAsync(
                async () => (await api.DecideAsync(staged, "low", 0.5)).Status == 200,
                "the id is free"
            );
            await Eventually.TrueAsync(() => Committed() == 0, "the import's rows are removed");
            Signal.Resume(importer.Id);
            await importer.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(1));
        }
        finally
        {
            importer.Kill();
        }

        Assert.Equal((1, 0, 1), (importer.ExitCode, Committed(), await api.OutcomesAsync()));
    }

    [Fact]
    public async Task A_write_that_stops_halfway_through_its_batch_loses_its_locks()
    {
        using var store = new Store(Engine.Postgres);
        using var proxy = new Proxy(store.ConnectionString) { StallAt = "half-sent" };
        await using var service = await store.ServeAsync(
            $"--ConnectionStrings:Postgres={proxy.ConnectionString};Command Timeout=2"
        );
        var api = new Api(service);

        // Nor does the request to cancel get through.
        await api.DecideAsync("first", "low", 0.5);
        proxy.Target = null;
        (await api.DecideAsync("half-sent", "low", 0.5)).IsProblem(503, "database_unavailable");
        proxy.StallAt = null;
        proxy.Target = new Npgsql.NpgsqlConnectionStringBuilder(store.ConnectionString).Port;

        await Eventually.TrueAsync(
            async () => (await api.DecideAsync("half-sent", "low", 0.5)).Status == 200,
            "the id is free"
        );
    }

    [Fact]
    public async Task A_scan_ends_on_a_silent_connection_but_goes_on_while_the_database_works()
    {
        using Store silent = new(Engine.Postgres),
            slow = new(Engine.Postgres);
        using var proxy = new Proxy(silent.ConnectionString) { StallAt = "ORDER BY i.created_at, i.id" };
        await using var one = await silent.ServeAsync($"--ConnectionStrings:Postgres={proxy.ConnectionString}");
        await using var two = await slow.ServeAsync();
        await new Api(two).TeachAsync("a", "low", 0.5, 1);
        slow.Sql(
            "ALTER TABLE interactions RENAME TO cases; CREATE VIEW interactions AS SELECT * FROM cases WHERE (SELECT pg_sleep(13)) IS NOT NULL"
        );

        var report = new Api(one).GetAsync("/deployments/default/report");
        var list = new Api(two).InteractionsAsync();

        (await report).IsProblem(503, "database_unavailable");
        Assert.Single(await list);
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task Stalled_exports_hold_nothing_that_others_need(Engine engine)
    {
        const int Rows = 100_000;
        using var store = new Store(engine);
        (await store.RunAsync("import", store.Write("large.csv", Csv.History(Rows)))).Succeeded();
        var readerKey = await store.KeyAsync("reader");
        var adminKey = await store.KeyAsync("admin");
        await using var service = await store.ServeAsync();
        var reader = new Api(service, Key: readerKey);
        var admin = new Api(service, Key: adminKey);
        List<Socket> exports = [];
        try
        {
            for (var i = 0; i < 12; i++)
                exports.Add(await StalledExportAsync(service, readerKey));

            (await store.RunAsync("keys", "revoke", readerKey)).Succeeded();
            await Eventually.TrueAsync(
                async () => (await reader.GetAsync("/policy")).Status == 401,
                "the key is refused"
            );
            await service.ReadyAsync();
            Assert.Equal(
                (await admin.DecideAsync("a", "low", 0.5)).Is(200).Text,
                (await admin.DecideAsync("a", "low", 0.5)).Is(200).Text
            );
            Assert.Equal(
                1 + Rows + 1,
                (await admin.GetAsync($"{admin.Path}/interactions?format=csv")).Text.Count(character =>
                    character == '\n'
                )
            );
            if (engine == Engine.Sqlite)
            {
                await Eventually.TrueAsync(
                    () => store.Sql("PRAGMA wal_checkpoint(TRUNCATE)") is 0L,
                    "the write-ahead log can be emptied"
                );
            }

            // An export that has lost its rows must not end as if it were whole.
            (await admin.SendAsync("DELETE", $"{admin.Path}?force=true")).Is(204);
            await Assert.ThrowsAsync<IOException>(() =>
                new NetworkStream(exports[0]).CopyToAsync(Stream.Null).WaitAsync(TimeSpan.FromMinutes(1))
            );
        }
        finally
        {
            exports.ForEach(socket => socket.Dispose());
        }
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task A_wait_for_the_migration_lock_is_announced(Engine engine)
    {
        using var store = new Store(engine);
        IAsyncDisposable held =
            engine == Engine.Sqlite
                ? new FileStream(store.SqliteFile + ".lock", FileMode.OpenOrCreate, FileAccess.Read, FileShare.None)
                : await store.HoldAsync($"SELECT pg_advisory_xact_lock({0x437574706F696E74})");
        await using var service = store.Launch();

        await Eventually.TrueAsync(() => service.Log.Contains("for the migration lock"), "it says what it waits for");
        await held.DisposeAsync();
        await service.ReadyAsync();
    }

    /// <summary>Reads the first byte of an export, and no more.</summary>
    private static async Task<Socket> StalledExportAsync(Service service, string key)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { ReceiveBufferSize = 65536 };
        await socket.ConnectAsync(IPAddress.Loopback, new Uri(service.Url).Port);
        await socket.SendAsync(
            Encoding.ASCII.GetBytes(
                $"GET /deployments/default/interactions?format=csv HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {key}\r\n\r\n"
            )
        );
        await socket.ReceiveAsync(new byte[1]).WaitAsync(TimeSpan.FromMinutes(1));
        return socket;
    }
}
