using Npgsql;

namespace Cutpoint.Tests.Processes;

public class FailoverTests
{
    [Fact]
    public async Task Without_its_synchronous_standby_no_write_and_no_retry_is_acknowledged()
    {
        // Left to this default, a commit would not wait for the standby at all.
        using var cluster = new Cluster(synchronous: true, "synchronous_commit = local");
        await using var service = await cluster.Store.ServeAsync(
            $"--ConnectionStrings:Postgres={cluster.Address.ConnectionString};Command Timeout=2"
        );
        var api = new Api(service);
        var doomed = await new Api(service, "doomed").CreateAsync();
        var ward = await new Api(service, "ward").CreateAsync();
        (await api.DecideAsync("before", "very low", 0.7)).Is(200);
        Func<Task<Reply>>[] writes =
        [
            () => api.DecideAsync("during", "low", 0.5),
            () => api.FeedbackAsync("before", 0),
            () => ward.PutAsync(new { learner = "pooled" }),
            () => new Api(service, "new").PutAsync("{}"),
            () => doomed.SendAsync("DELETE", doomed.Path),
        ];

        cluster.Standby.Stop();
        for (var attempt = 0; attempt < 2; attempt++)
        {
            Assert.All(await Task.WhenAll(writes.Select(write => write())), reply =>
                reply.IsProblem(503, "database_unavailable")
            );
            await Eventually.TrueAsync(
                () => cluster.Store.Sql("SELECT COUNT(*) = 2 AND COUNT(y) = 1 FROM interactions") is true,
                "the writes are committed on the primary alone"
            );
        }

        (await api.GetAsync("/health/ready")).Is(503);
        cluster.Standby.Start();
        await service.ReadyAsync();
        Assert.Equal(
            [200, 200, 200, 200, 404],
            (await Task.WhenAll(writes.Select(write => write()))).Select(reply => reply.Status)
        );

        FailOver(cluster);
        await service.ReadyAsync();
        Assert.Equal((2, 0.7), ((await api.InteractionsAsync()).Count, (await api.ThresholdsAsync())[0]));
        Assert.Equal(
            ["default", "new", "ward"],
            (await api.GetAsync("/deployments"))["items"].AsArray().Select(item => (string)item["name"])
        );
        await cluster.Store.VerifyAsync();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_commit_whose_wait_for_the_standby_is_cancelled_is_not_acknowledged(bool behindPooler)
    {
        // The setting would hide the one warning that says so.
        using var cluster = new Cluster(synchronous: true, "client_min_messages = error");
        using var pooler = behindPooler ? await PgBouncer.StartAsync(cluster.Store) : null;
        await using var service = await cluster.Store.ServeAsync();
        var api = new Api(service);
        (await api.DecideAsync("before", "low", 0.5)).Is(200);

        cluster.Standby.Stop();
        foreach (
            var write in new[] { () => api.DecideAsync("during", "low", 0.5), () => api.FeedbackAsync("before", 1) }
        )
        {
            var reply = write();
            await Eventually.TrueAsync(
                () =>
                {
                    cluster.Store.Sql(
                        "SELECT COUNT(pg_cancel_backend(pid)) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
                    );
                    return reply.IsCompleted;
                },
                "the write is answered"
            );
            (await reply).IsProblem(503, "database_unavailable");
        }

        await Eventually.TrueAsync(
            () => service.Log.Contains("The synchronous standby did not confirm"),
            "the log names the cause"
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task A_replica_rebuilds_when_a_failover_has_given_its_versions_to_other_entries(int newEntries)
    {
        using var cluster = new Cluster(synchronous: false);
        using var ownAddress = new Proxy(cluster.Store.ConnectionString);
        await using var one = await cluster.Store.ServeAsync();
        await using var two = await cluster.Store.ServeAsync(
            $"--ConnectionStrings:Postgres={ownAddress.ConnectionString}"
        );
        var quick = new Api(one);
        var slow = new Api(two);
        await cluster.StandbyCaughtUpAsync();
        cluster.Standby.Stop();
        await slow.TeachAsync("lost", "very low", 0.8, 0);

        FailOver(cluster);
        await one.ReadyAsync();
        for (var i = 0; i < newEntries; i++)
            await quick.TeachAsync($"kept-{i}", "very low", 0.2, 1);
        ownAddress.Target = cluster.Standby.Port;
        await two.ReadyAsync();

        Assert.Equal(0.199999, (await slow.ThresholdsAsync())[0]);
        Assert.Equal((await quick.PolicyAsync()).Text, (await slow.PolicyAsync()).Text);
        await cluster.Store.VerifyAsync();
    }

    [Fact]
    public async Task No_decision_is_stored_from_a_policy_whose_entries_are_lost()
    {
        using var store = new Store(Engine.Postgres);
        using var proxy = new Proxy(store.ConnectionString);
        await using var service = await store.ServeAsync($"--ConnectionStrings:Postgres={proxy.ConnectionString}");
        var api = new Api(service);
        await api.TeachAsync("a", "very low", 0.8, 0);

        // The replica's polling is stuck, so only the write itself can notice.
        proxy.StallAt = "d.name = $";
        var unknown = new Api(service, "absent").GetAsync("/deployments/absent");
        await Eventually.TrueAsync(() => proxy.SilentConnections > 0, "the polling is stuck");
        proxy.StallAt = null;
        store.Sql(
            "UPDATE interactions SET y = true; UPDATE log SET y = true, created_at = created_at + 1 WHERE version = 1"
        );
        var answer = api.DecideAsync("b", "very low", 0.7);
        await Task.WhenAny(answer, Task.Delay(1000));
        proxy.Cut(onlySilent: true);

        Assert.Equal(0.5, (double)(await answer).Is(200)["threshold"]);
        await unknown;
        await store.VerifyAsync();
    }

    [Fact]
    public async Task A_primary_that_comes_back_read_only_is_left_once_its_address_moves()
    {
        using var cluster = new Cluster(synchronous: true);
        await using var service = await cluster.Store.ServeAsync(
            $"--ConnectionStrings:Postgres={cluster.Address.ConnectionString};Connection Lifetime=3600"
        );
        var api = new Api(service);
        await api.TeachAsync("before", "very low", 0.6, 0);

        cluster.Primary.Stop();
        cluster.Primary.StartAsStandby();
        cluster.Standby.Promote();
        await Eventually.TrueAsync(
            async () => (await api.GetAsync($"{api.Path}/interactions")).Status == 200,
            "it reads from the old primary"
        );
        (await api.DecideAsync("during", "low", 0.5)).IsProblem(503, "database_unavailable");
        (await api.GetAsync("/health/ready")).Is(503);

        cluster.Address.Target = cluster.Standby.Port;
        await service.ReadyAsync();
        await api.TeachAsync("after", "very low", 0.7, 0);
        Assert.Equal((2, 0.7), ((await api.InteractionsAsync()).Count, (await api.ThresholdsAsync())[0]));
    }

    [Fact]
    public async Task Of_several_hosts_it_takes_the_writable_one_and_moves_on_when_that_goes_silent()
    {
        using var cluster = new Cluster(synchronous: true);
        var database = new NpgsqlConnectionStringBuilder(cluster.Store.ConnectionString).Database;
        var hosts =
            $"127.0.0.1:{Loopback.FreePort()},127.0.0.1:{cluster.Standby.Port},127.0.0.1:{cluster.Address.Port}";
        await using var service = await cluster.Store.ServeAsync(
            $"--ConnectionStrings:Postgres=postgres://postgres@{hosts}/{database}?target_session_attrs=read-write"
        );
        var api = new Api(service);
        await api.TeachAsync("before", "very low", 0.6, 0);

        cluster.Address.IsSilent = true;
        cluster.Address.Silence();
        cluster.Standby.Promote();

        await Eventually.TrueAsync(
            () => service.Log.Contains($"Now storing in the PostgreSQL server at 127.0.0.1:{cluster.Standby.Port}"),
            "it has moved"
        );
        await service.ReadyAsync();
        await api.TeachAsync("after", "very low", 0.7, 0);
        Assert.Equal(2, await api.OutcomesAsync());
    }

    [Fact]
    public async Task One_host_must_be_what_target_session_attrs_asks_for_and_a_standby_can_be_verified()
    {
        using var cluster = new Cluster(synchronous: true);
        var database = new NpgsqlConnectionStringBuilder(cluster.Store.ConnectionString).Database;
        await cluster.Store.KeyAsync("admin");
        await cluster.StandbyCaughtUpAsync();
        Task<Finished> VerifyAsync(PostgresServer server, string query) =>
            cluster.Store.RunAsync(
                "verify",
                $"--ConnectionStrings:Postgres=postgres://postgres@127.0.0.1:{server.Port}/{database}{query}"
            );

        (await VerifyAsync(cluster.Primary, "?target_session_attrs=read-write")).Succeeded();
        (await VerifyAsync(cluster.Standby, "")).Succeeded();
        var refused = await VerifyAsync(cluster.Standby, "?target_session_attrs=read-write");

        Assert.Equal(1, refused.ExitCode);
        Assert.Matches("^cutpoint: .* is read-only, and target_session_attrs is read-write.\n$", refused.Error);
    }

    private static void FailOver(Cluster cluster)
    {
        cluster.Primary.Stop();
        if (!cluster.Standby.IsRunning)
            cluster.Standby.Start();
        cluster.Standby.Promote();
        cluster.Address.Target = cluster.Standby.Port;
    }
}
