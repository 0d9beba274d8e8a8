using System.Diagnostics;
using Npgsql;

namespace Cutpoint.Tests.Processes;

/// <summary>Starting this version on PostgreSQL while a real replica of a release is serving.</summary>
public class UpgradeTests
{
    [Theory]
    [InlineData("1.0.0")]
    [InlineData("1.1.0")]
    [InlineData("1.2.0")]
    public async Task A_running_replica_refuses_nothing_also_while_the_upgrade_waits_for_a_backup(string release)
    {
        using var store = new Store(Engine.Postgres);
        Needs.That(PostgresServer.Binaries is not null, "pg_dump");
        await using var old = await LaunchAsync(store, release);
        var load = new Load(0, _ => new Api(old));
        await load.MoreOutcomesAsync(1500);

        // It holds its locks until its output is read.
        using var backup = Process.Start(store.Tool("pg_dump"));
        await Eventually.TrueAsync(() => CountSessions(store, "query LIKE 'COPY %'") > 0, "the backup is under way");

        await using var upgraded = store.Launch();
        await Eventually.TrueAsync(() => upgraded.Log.Contains("Migrating"), "it tries to migrate");

        // Longer than the replica lets any statement wait.
        await Task.Delay(TimeSpan.FromSeconds(6), TestContext.Current.CancellationToken);
        Assert.Empty(load.Refusals);
        Assert.Contains("A backup or a long query", upgraded.Log);
        (await new Api(upgraded).GetAsync("/health/live")).Is(200);
        (await new Api(upgraded).GetAsync("/health/ready")).IsProblem(503, "not_ready");
        await using var restarted = await LaunchAsync(store, release);
        var dump = await backup.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        Assert.Contains("dump complete", dump);

        await upgraded.ReadyAsync();
        await load.MoreOutcomesAsync(300);
        await load.StopAsync();
        Assert.Empty(load.Refusals);
        await load.CheckAsync(new Api(upgraded));
        await store.VerifyAsync();
    }

    [Fact]
    public async Task A_migration_that_waits_for_another_transaction_names_it()
    {
        using var store = new Store(Engine.Postgres);
        store.Sql(
            await File.ReadAllTextAsync(
                Path.Combine(Store.Formats, "1.1.0", "postgres.sql"),
                TestContext.Current.CancellationToken
            )
        );

        // It locks no table, but an index that is built concurrently waits for its snapshot.
        await using var other = await store.HoldAsync("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT 1");
        await using var upgraded = store.Launch();

        await Eventually.TrueAsync(
            () => upgraded.Log.Contains($"the process {other.ProcessID} in"),
            "it says what it waits for"
        );
        await other.CloseAsync();
        await upgraded.ReadyAsync();
    }

    [Fact]
    public async Task The_dating_of_old_outcomes_holds_up_no_other_deployment_and_resumes_after_a_kill()
    {
        using var store = new Store(Engine.Postgres);
        await using var old = await LaunchAsync(store, "1.0.0");
        var large = await new Api(old, "large").CreateAsync();
        var rows = Enumerable.Range(0, 5000).ToList();
        (await large.UploadAsync("history", "id,h,b,y\n" + string.Concat(rows.Select(id => $"{id},low,0.5,\n")))).Is(
            200
        );
        (await large.UploadAsync("outcomes", "id,y\n" + string.Concat(rows.Select(id => $"{id},1\n")))).Is(200);

        // As if the table were so large that it took this long.
        store.Sql(
            """
            CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql
                AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END';
            CREATE TRIGGER slow BEFORE UPDATE ON interactions FOR EACH ROW WHEN (NEW.id = '999') EXECUTE FUNCTION slow()
            """
        );
        await using var slowness = await store.HoldAsync("SELECT pg_advisory_xact_lock(1)");
        await using (store.Launch())
        {
            await Eventually.TrueAsync(
                () => CountSessions(store, "wait_event = 'advisory'") == 1,
                "it is at the last chunk"
            );
            await new Api(old).TeachAsync("meanwhile", "low", 0.5, 1);
            Assert.InRange((long)store.Sql("SELECT COUNT(outcome_at) FROM interactions"), 1, 4999);
        }

        await slowness.CloseAsync();
        await using var upgraded = await store.ServeAsync();
        Assert.Equal(5001L, store.Sql("SELECT COUNT(outcome_at) FROM interactions"));
        await store.VerifyAsync();
    }

    [Theory]
    [InlineData("1.0.0")]
    [InlineData("1.1.0")]
    [InlineData("1.2.0")]
    public async Task An_upgraded_database_has_the_schema_of_a_new_one(string release)
    {
        using Store upgraded = new(Engine.Postgres),
            fresh = new(Engine.Postgres);
        Needs.That(PostgresServer.Binaries is not null, "pg_dump");
        upgraded.Sql(
            await File.ReadAllTextAsync(
                Path.Combine(Store.Formats, release, "postgres.sql"),
                TestContext.Current.CancellationToken
            )
        );
        static async Task<List<string>> SchemaAsync(Store store)
        {
            await store.KeyAsync("admin");
            var lines = (await store.ToolAsync("pg_dump", "--schema-only", "--no-owner")).Split('\n');
            var applied = store.Sql(
                """SELECT string_agg("MigrationId", ' ' ORDER BY "MigrationId") FROM "__EFMigrationsHistory" """
            );
            return [.. lines.Where(line => !line.StartsWith('\\')), (string)applied];
        }

        Assert.Equal(await SchemaAsync(fresh), await SchemaAsync(upgraded));
    }

    private static long CountSessions(Store store, string condition) =>
        (long)store.Sql($"SELECT COUNT(*) FROM pg_stat_activity WHERE datname = current_database() AND {condition}");

    /// <summary>A statement that waits for four seconds fails, so a long wait shows as a refusal.</summary>
    private static Task<Service> LaunchAsync(Store store, string release)
    {
        var build = Path.Combine(Needs.Repository, "artifacts", "releases", release);
        Needs.That(Directory.Exists(build), "the builds that .ci/releases makes");
        var impatient = new NpgsqlConnectionStringBuilder(store.ConnectionString) { CommandTimeout = 4 };
        var settings = new Dictionary<string, string> { ["ConnectionStrings__Postgres"] = impatient.ToString() };
        return new Service(Command.Cutpoint([], settings, build)).ReadyAsync();
    }
}
