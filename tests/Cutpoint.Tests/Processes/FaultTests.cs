using System.Diagnostics;
using Microsoft.Data.Sqlite;

namespace Cutpoint.Tests.Processes;

public class FaultTests
{
    [Fact]
    public async Task While_the_database_is_down_it_says_503_and_then_recovers_by_itself()
    {
        Needs.That(PostgresServer.Binaries is not null, "PostgreSQL's initdb");
        using var postgres = new PostgresServer();

        // A server set to lose its last commits in a crash, which Cutpoint must overrule.
        PostgresServer.Execute(postgres.ConnectionString, "ALTER ROLE postgres SET synchronous_commit = off");
        using var store = new Store(Engine.Postgres, postgres.ConnectionString);
        await using var service = await store.ServeAsync();
        var api = new Api(service);
        var load = new Load(0, _ => api);
        await load.MoreOutcomesAsync(300);

        postgres.Stop();
        try
        {
            (await api.DecideAsync("during", "low", 0.5)).IsProblem(503, "database_unavailable");
            (await api.GetAsync("/health/ready")).Is(503);
            (await api.GetAsync("/health/live")).Is(200);
        }
        finally
        {
            postgres.Start();
        }

        await service.ReadyAsync();
        await load.MoreOutcomesAsync(300);
        await load.StopAsync();
        await load.CheckAsync(api);
        await store.VerifyAsync();
    }

    [Fact]
    public async Task A_commit_whose_reply_is_lost_counts_once_when_retried()
    {
        using var store = new Store(Engine.Postgres);
        using var proxy = new Proxy(store.ConnectionString);
        store.Settings["ConnectionStrings__Postgres"] = proxy.ConnectionString;
        await using var service = await store.ServeAsync();
        var api = new Api(service);
        const string Id = "reply-is-lost";

        proxy.CutAt("INSERT 0 1", afterSending: Id);
        (await api.DecideAsync(Id, "very low", 0.7)).IsProblem(503, "database_unavailable");
        Assert.Equal(1L, store.Sql("SELECT COUNT(*) FROM interactions"));
        (await api.DecideAsync(Id, "very low", 0.7)).Is(200);

        proxy.CutAt("COMMIT", afterSending: Id);
        (await api.FeedbackAsync(Id, 0)).IsProblem(503, "database_unavailable");
        Assert.True((bool)(await api.FeedbackAsync(Id, 0)).Is(200)["duplicate"]);

        Assert.Equal((0.7, 1), ((await api.ThresholdsAsync())[0], await api.OutcomesAsync()));
        await store.VerifyAsync();
    }

    [Fact]
    public async Task An_erasure_that_loses_its_connection_at_any_statement_says_503_and_counts_once_when_retried()
    {
        using var store = new Store(Engine.Postgres);
        using var proxy = new Proxy(store.ConnectionString);
        store.Settings["ConnectionStrings__Postgres"] = proxy.ConnectionString;
        await using var service = await store.ServeAsync();
        var api = new Api(service);
        Task<Reply> EraseAsync(string id) =>
            api.SendAsync("POST", $"{api.Path}/erasures", new { id, reason = "Asked" });

        var cuts = 0;
        for (; !proxy.IsWaitingToCut; cuts++)
        {
            var id = $"case-{cuts}";
            (await api.DecideAsync(id, "low", 0.5)).Is(200);
            (await api.FeedbackAsync(id, 1)).Is(200);

            proxy.CutAt(Proxy.InTransaction, passing: cuts);
            var reply = await EraseAsync(id);
            if (reply.Status == 200)
                continue;

            reply.IsProblem(503, "database_unavailable");

            // Spares the wait for the lease that the cut may have left behind.
            store.Sql("UPDATE imports SET touched_at = 0");
            await Eventually.TrueAsync(async () => (await EraseAsync(id)).Status == 200, "the erasure is taken");
        }

        // The last cut found no statement left, and must not fall on the checks.
        proxy.CutAt(reply: null);
        Assert.InRange(cuts, 10, 100);
        Assert.Equal(cuts, await api.OutcomesAsync());
        Assert.Equal(0L, store.Sql("SELECT COUNT(*) FROM interactions WHERE erased IS NULL"));
        Assert.Equal((decimal)cuts, store.Sql("SELECT SUM(interactions) FROM audit_events"));
        await store.VerifyAsync();
    }

    [Fact]
    public async Task When_sqlite_cannot_write_it_says_503_and_goes_on_once_there_is_room()
    {
        // A limit on the size of files fails the same writes as a full disk, and needs no privilege to set.
        var prlimit = Needs.Program("prlimit");
        using var store = new Store(Engine.Sqlite);
        var start = Command.Cutpoint([], store.Settings);
        foreach (var argument in new[] { start.FileName, "trap '' XFSZ; exec \"$0\" \"$@\"", "-c" })
            start.ArgumentList.Insert(0, argument);
        start.FileName = "sh";
        await using var service = await new Service(start).ReadyAsync();
        async Task LimitAsync(string bytes) =>
            (
                await Command.RunAsync(
                    new ProcessStartInfo(prlimit, [$"--pid={service.Process.Id}", $"--fsize={bytes}:"])
                )
            ).Succeeded();
        var load = new Load(0, _ => new Api(service));
        await load.MoreOutcomesAsync(100);

        await LimitAsync("65536");
        await Eventually.TrueAsync(() => Task.FromResult(load.Refusals.Count > 50), "writes are refused");
        await LimitAsync("unlimited");

        await load.MoreOutcomesAsync(100);
        await load.StopAsync();
        await load.CheckAsync(new Api(service));
        await store.VerifyAsync();
    }

    [Fact]
    public async Task A_kill_during_the_first_migration_of_postgresql_does_not_block_the_next_start()
    {
        using var store = new Store(Engine.Postgres);
        await using (await store.HoldAsync("CREATE TABLE log (stall int)"))
        {
            await using var victim = store.Launch();
            await BlockedAsync(store);
        }

        await AssertWorksAsync(store);
    }

    [Fact]
    public async Task A_kill_during_the_first_migration_of_sqlite_does_not_block_the_next_start()
    {
        using var store = new Store(Engine.Sqlite);

        // A trigger that counts for ever stalls the migration at its last step, with EF Core's lock taken.
        store.Sql(
            """
            PRAGMA journal_mode = WAL;
            CREATE TABLE __EFMigrationsHistory (MigrationId TEXT PRIMARY KEY, ProductVersion TEXT);
            CREATE VIEW endless AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n;
            CREATE TRIGGER stall BEFORE INSERT ON __EFMigrationsHistory BEGIN SELECT COUNT(*) FROM endless; END;
            """
        );
        await using (store.Launch())
        {
            await Eventually.TrueAsync(
                () =>
                    Task.FromResult(
                        Record.Exception(() => Assert.Equal(1L, store.Sql("SELECT COUNT(*) FROM __EFMigrationsLock")))
                            is null
                    ),
                "the migration has begun"
            );
        }

        store.Sql("DROP TRIGGER stall");

        Assert.Throws<SqliteException>(() => store.Sql("SELECT * FROM deployments"));
        await AssertWorksAsync(store);
    }

    [Fact]
    public async Task A_full_queue_refuses_openly_and_sigterm_finishes_what_was_taken()
    {
        using var store = new Store(Engine.Postgres);
        await using var service = await store.ServeAsync("--Cutpoint:WriteQueueLimit=5");
        var api = new Api(service);
        List<Task<Reply>> requests;
        Task<int> exit;
        await using (await store.HoldAsync("LOCK TABLE interactions IN SHARE MODE"))
        {
            requests = [api.DecideAsync("first", "low", 0.5)];
            await BlockedAsync(store);
            requests.AddRange(Enumerable.Range(0, 20).Select(i => api.DecideAsync($"c{i}", "low", 0.5)));
            await Eventually.TrueAsync(
                () => Task.FromResult(requests.Count(request => request.IsCompleted) == 15),
                "all but one batch and a full queue are refused"
            );
            exit = service.TerminateAsync();
            await Eventually.TrueAsync(
                () => Task.FromResult(service.Log.Contains("shutting down")),
                "it is shutting down"
            );
        }

        var replies = await Task.WhenAll(requests);
        Assert.All(replies.Where(reply => reply.Status != 200), reply =>
            Assert.NotNull(reply.IsProblem(503, "queue_full").Message.Headers.RetryAfter)
        );
        Assert.Equal(
            (0, 6, 6L),
            (await exit, replies.Count(reply => reply.Status == 200), store.Sql("SELECT COUNT(*) FROM interactions"))
        );
        await store.VerifyAsync();
    }

    [Fact]
    public async Task A_log_restored_under_a_running_service_replaces_what_it_had_in_memory()
    {
        using var store = new Store(Engine.Postgres);
        await using var service = await store.ServeAsync();
        var api = new Api(service);
        await api.TeachAsync("lost", "very low", 0.9, 0);

        store.Sql("DELETE FROM interactions; DELETE FROM log WHERE version > 0; UPDATE deployments SET version = 0");

        await Eventually.TrueAsync(async () => await api.OutcomesAsync() == 0, "memory follows the database back");
        await api.TeachAsync("kept", "very low", 0.6, 0);
        Assert.Equal(0.6, (await api.ThresholdsAsync())[0]);
        await store.VerifyAsync();
    }

    private static Task BlockedAsync(Store store) =>
        Eventually.TrueAsync(
            () =>
                Task.FromResult(
                    (long)
                        store.Sql(
                            "SELECT COUNT(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
                        ) > 0
                ),
            "the service waits for the lock"
        );

    private static async Task AssertWorksAsync(Store store)
    {
        await using var service = await store.ServeAsync();
        await new Api(service).TeachAsync("a", "low", 0.5, 1);
        Assert.Contains("1 decisions recomputed", await store.VerifyAsync());
    }
}
