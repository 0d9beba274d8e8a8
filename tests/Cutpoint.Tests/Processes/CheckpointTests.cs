using System.Text.Json.Nodes;
using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Cutpoint.Tests.Processes;

public class CheckpointTests
{
    private const int Outcomes = 20_000;

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task Every_version_is_the_same_with_sound_checkpoints_with_unsound_ones_and_with_none(Engine engine)
    {
        using var store = new Store(engine);
        await FillAsync(store, Outcomes);
        var without = await PoliciesAsync(store);

        await WriteCheckpointsAsync(store);
        Assert.Equal(without, await PoliciesAsync(store));
        Assert.Contains("4 checkpoints compared with the log, 0 ignored", await store.VerifyAsync());

        // One is cut short, one has the content of another version, and one is of a log that was replaced.
        store.Sql("UPDATE checkpoints SET content = substr(content, 1, 500) WHERE work = 4 * 4096");
        store.Sql(
            "UPDATE checkpoints SET content = (SELECT content FROM checkpoints WHERE work = 4096) WHERE work = 3 * 4096"
        );
        store.Sql("UPDATE checkpoints SET stamp = stamp + 1 WHERE work = 2 * 4096");
        Assert.Equal(without, await PoliciesAsync(store));
        Assert.Contains("1 checkpoints compared with the log, 3 ignored", await store.VerifyAsync());

        await WriteCheckpointsAsync(store);
        Assert.Contains("4 checkpoints compared with the log, 0 ignored", await store.VerifyAsync());
    }

    [Fact]
    public async Task A_start_and_a_pin_read_only_the_log_after_a_checkpoint_and_verify_reads_it_all()
    {
        using var store = new Store(Engine.Sqlite);
        await FillAsync(store, Outcomes);
        string before;
        await using (var service = await store.HostAsync())
        {
            (await new Api(service).SendAsync("PUT", "/deployments/default/pin", new { version = 9000 })).Is(200);
            await Eventually.TrueAsync(
                () => Task.FromResult((long)store.Sql("SELECT count(*) FROM checkpoints") == 4),
                "the service has written its checkpoints"
            );
            before = RulesIn(await new Api(service).PolicyAsync());
        }

        store.Sql("UPDATE log SET y = NOT y WHERE version BETWEEN 100 AND 4000");

        await using var again = await store.HostAsync();
        Assert.Equal(before, RulesIn(await new Api(again).PolicyAsync()));
        var verified = await store.RunAsync("verify");
        Assert.Equal(1, verified.ExitCode);
        Assert.Contains("MISMATCH the checkpoint at version", verified.Output);
    }

    [Fact]
    public async Task Checkpoints_stay_few_as_the_log_grows_and_go_with_their_deployment()
    {
        using var store = new Store(Engine.Sqlite);
        await using (var first = await store.HostAsync())
            await new Api(first, "other").CreateAsync();

        foreach (var (from, to) in new[] { (1, 130_000), (130_001, 300_000) })
        {
            store.Sql(
                $"""
                WITH RECURSIVE n (i) AS (SELECT {from} UNION ALL SELECT i + 1 FROM n WHERE i < {to})
                INSERT INTO log (deployment_id, version, kind, created_at, created_by, interaction_id, level, b, y)
                SELECT 1, i, 1, 1800000000000000 + i, 'local', 'case-' || i, i % 4, i % 997 * 1000, i % 3 = 0 FROM n;
                UPDATE deployments SET version = {to} WHERE id = 1
                """
            );
            await WriteCheckpointsAsync(store);
            Assert.InRange((long)store.Sql("SELECT count(*) FROM checkpoints"), 16, CheckpointWriter.MaxPerDeployment);
            Assert.InRange((long)store.Sql("SELECT max(version) FROM checkpoints"), to - (to / 16), to);
        }

        await using var service = await store.HostAsync();
        (await new Api(service).SendAsync("DELETE", "/deployments/default?force=true")).Is(204);
        Assert.Equal(0L, store.Sql("SELECT count(*) FROM checkpoints"));
    }

    [Fact]
    public async Task A_checkpoint_keeps_the_days_the_pin_and_the_approvals_of_every_version()
    {
        using var store = new Store(Engine.Sqlite);
        await DatedHistory.WriteAsync(store, await store.KeyAsync("admin"));
        await using var services = await store.OpenAsync(mustExist: true);
        var deployment = await services.GetRequiredService<DeploymentRegistry>().GetAsync("dated", Caller.System);
        var (whole, restored) = (new LogProjection(deployment.Id), new LogProjection(deployment.Id));

        await services
            .GetRequiredService<LogStore>()
            .ReadAsync(whole.Head, deployment.Version, ConnectionPool.Shared, change =>
            {
                whole.Apply(change);
                restored.Apply(change);
                restored = Checkpoint.Read(restored.Head, Checkpoint.Of(restored));

                var (expected, actual) = (whole.SnapshotAt(change.Version), restored.SnapshotAt(change.Version));
                Assert.Equal(expected.Policy.Levels, actual.Policy.Levels);
                Assert.Equal(expected.Settings.ToJson(null, null), actual.Settings.ToJson(null, null));
                Assert.Equal(expected, actual with { Policy = expected.Policy, Settings = expected.Settings });
            });

        Assert.True(
            restored.Version > 70
                && restored.SnapshotAt(restored.Version) is { Proposal: not null, Pin: not null, Approved: not null }
        );
    }

    private static string RulesIn(Reply policy) =>
        new JsonArray(policy["levels"].DeepClone(), policy["pinned"].DeepClone()).ToJsonString();

    /// <summary>Each outcome is an entry of the log. It leaves no checkpoint.</summary>
    private static async Task FillAsync(Store store, int outcomes)
    {
        var random = new Random(1);
        var cases = Enumerable
            .Range(0, outcomes)
            .Select(row => (Id: row, H: random.NextDouble(), B: random.Next(50) / 50.0))
            .ToList();
        await using (var service = await store.HostAsync())
        {
            var api = new Api(service);
            (await api.PutAsync(new { learner = "adaptive" })).Is(200);
            (
                await api.UploadAsync(
                    "history",
                    "id,h,b,y\n" + string.Concat(cases.Select(each => $"c{each.Id},{each.H:0.00},{each.B},\n"))
                )
            ).Is(200);
            (
                await api.UploadAsync(
                    "outcomes",
                    "id,y\n"
                        + string.Concat(
                            cases.Select(each =>
                                $"c{each.Id},{(random.NextDouble() < (each.B + each.H) / 2 ? 1 : 0)}\n"
                            )
                        )
                )
            ).Is(200);
        }

        store.Sql("DELETE FROM checkpoints");
    }

    private static async Task WriteCheckpointsAsync(Store store)
    {
        await using var services = await store.OpenAsync(mustExist: true);
        var deployment = await services.GetRequiredService<DeploymentRegistry>().GetAsync("default", Caller.System);
        await services.GetRequiredService<CheckpointWriter>().UpdateAsync(deployment.Current);
    }

    private static async Task<string> PoliciesAsync(Store store)
    {
        await using var services = await store.OpenAsync(mustExist: true);
        var deployment = await services.GetRequiredService<DeploymentRegistry>().GetAsync("default", Caller.System);
        var random = new Random(2);
        List<Snapshot> snapshots = [deployment.Current];
        for (var sample = 0; sample < 20; sample++)
            snapshots.Add(await deployment.RebuildAsync(random.NextInt64(deployment.Version)));
        return System.Text.Json.JsonSerializer.Serialize(
            snapshots.Select(each => (object)new { each.Head, each.Policy })
        );
    }
}
