using System.Text.Json.Nodes;

namespace Cutpoint.Tests.Processes;

/// <summary>What was stored stays whole: in later versions, in another database, and from a backup.</summary>
public class StorageTests
{
    private const string FixtureKey = "the-admin-key-of-the-stored-fixtures";

    public static TheoryData<string, Engine> Formats =>
        [
            .. from folder in Directory.GetDirectories(Store.Formats)
            from engine in Enum.GetValues<Engine>()
            select (Path.GetFileName(folder), engine),
        ];

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task A_database_of_a_released_version_opens_whole(string version, Engine engine)
    {
        using var store = new Store(engine);
        if (engine == Engine.Sqlite)
            File.Copy(Path.Combine(Store.Formats, version, "cutpoint.db"), store.SqliteFile);
        else
            store.Sql(await File.ReadAllTextAsync(Path.Combine(Store.Formats, version, "postgres.sql")));

        await using var service = await store.HostAsync();
        var api = new Api(service, Key: FixtureKey);

        var answers = JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(Store.Formats, version, "answers.json")));
        if (version == "1.2.0")
        {
            // It gave the year 1 here.
            answers["/deployments/cohort/backtest"]["source"]["settings"]["createdAt"] = answers["/deployments/cohort"]
                ["createdAt"]
                .DeepClone();
        }

        AssertHolds(answers, await api.GetAllAsync(answers.AsObject().Select(route => route.Key)));
        if (version == "1.0.0")
        {
            // It had no dates of cases, so they get the times that they had.
            var known = await api.CaseAsync("case-7");
            Assert.Equal(
                (known["createdAt"].ToString(), known["history"][0]["at"].ToString()),
                (known["decidedAt"].ToString(), known["outcomeAt"].ToString())
            );
        }
        else
        {
            var backtest = $"/backtests/{(await api.GetAsync("/backtests"))["items"][0]["id"]}";
            Assert.Contains("200 rows with an outcome", (await api.GetAsync($"{backtest}?format=html")).Is(200).Text);
            (await api.SendAsync("POST", $"{backtest}/deployment", new { name = "backtested" })).Is(200);
        }

        Assert.Contains((await api.GetAsync("/audit"))["items"].AsArray(), item =>
            (string)item["kind"] == "key_created"
        );
        await api.TeachAsync("new", "high", 1, 1);
        await (api with { Name = "another" }).CreateAsync();

        (await api.PutAsync(new { horizonDays = 36_500, learner = "adaptive" })).Is(200);
        Assert.Equal((0, 162, 0, 0), await api.AgesAsync());
        Assert.Contains("121 decisions recomputed", await store.VerifyAsync());

        var import = (await api.GetAsync($"{api.Path}/imports"))["items"]
            .AsArray()
            .Single(file => (int)file["newCases"] == 41);
        (await api.SendAsync("DELETE", $"{api.Path}/imports/{import["policyVersion"]}?force=true")).Is(200);
        Assert.Equal((0, 121, 0, 0), await api.AgesAsync());
        await store.VerifyAsync();
    }

    [Fact]
    public async Task Moving_from_sqlite_to_postgresql_and_restoring_a_dump_keep_everything()
    {
        using Store sqlite = new(Engine.Sqlite),
            postgres = new(Engine.Postgres),
            restored = new(Engine.Postgres);
        Needs.That(PostgresServer.Binaries is not null, "pg_dump");
        sqlite.Settings["Cutpoint__AdminKey"] = FixtureKey;
        await DatedHistory.WriteAsync(sqlite, FixtureKey);
        await using var before = await sqlite.ServeAsync();
        var api = new Api(before, Key: FixtureKey);
        await VariedHistory.WriteAsync(api);
        await CohortHistory.WriteAsync(api);
        await TrialHistory.WriteAsync(api);
        string[] routes =
        [
            .. VariedHistory.RoutesOf(api),
            .. DatedHistory.Routes,
            .. CohortHistory.Routes,
            .. TrialHistory.Routes,
        ];
        var expected = await api.GetAllAsync(routes);
        (await (await new Api(before, "gone", FixtureKey).CreateAsync()).SendAsync("DELETE", "/deployments/gone")).Is(
            204
        );
        var trail = (await new Api(before, Key: FixtureKey).GetAsync("/audit")).Is(200).Text;
        await before.TerminateAsync();

        (await postgres.RunAsync("transfer", "--from", sqlite.Folder)).Succeeded();
        Assert.Equal(2, (await postgres.RunAsync("transfer", "--from", sqlite.Folder)).ExitCode);
        var dump = Path.Combine(postgres.Folder, "backup.dump");
        await postgres.ToolAsync("pg_dump", "--format=custom", "--file", dump);
        await restored.ToolAsync("pg_restore", "--single-transaction", dump);

        // How the fixtures of a new version are made.
        if (Environment.GetEnvironmentVariable("CUTPOINT_WRITE_FORMAT") is { } version)
        {
            await WriteFixturesAsync(
                Directory.CreateDirectory(Path.Combine(Store.Formats, version)).FullName,
                sqlite,
                postgres,
                expected
            );
        }

        foreach (var store in new[] { postgres, restored })
        {
            await using var after = await store.ServeAsync();
            Assert.Equal(
                expected.ToJsonString(),
                (await new Api(after, Key: FixtureKey).GetAllAsync(routes)).ToJsonString()
            );
            Assert.Equal(trail, (await new Api(after, Key: FixtureKey).GetAsync("/audit")).Text);
            await (await new Api(after, "another", FixtureKey).CreateAsync()).TeachAsync("a", "low", 0.5, 1);
            await store.VerifyAsync();
        }
    }

    [Fact]
    public async Task Losses_and_subjects_are_still_known_after_a_transfer()
    {
        using Store sqlite = new(Engine.Sqlite),
            postgres = new(Engine.Postgres);
        string[] routes = ["/deployments/ward/report", "/deployments/ward/interactions", "/policy?deployment=ward"];
        string expected;
        await using (var before = await sqlite.HostAsync())
        {
            var api = await new Api(before, "ward").CreateAsync(new { horizonDays = Registry.HorizonDays });
            var rows = new Registry(Leaving: 0.6, MaxRows: 3).Sample(200, seed: 1);
            var lost = rows.FindIndex(row => row is { IsLost: true, Days: > 30 });
            (await api.UploadAsync("history?event=1&subject=patient", Registry.Csv(rows))).Is(200);
            (await api.LoseAsync($"{lost}", $"{rows[lost].Decided:O}")).Is(200);
            expected = (await api.GetAllAsync(routes)).ToJsonString();
        }

        (await postgres.RunAsync("transfer", "--from", sqlite.Folder)).Succeeded();

        await using var after = await postgres.HostAsync();
        Assert.Equal(expected, (await new Api(after).GetAllAsync(routes)).ToJsonString());
        await postgres.VerifyAsync();
    }

    [Fact]
    public async Task A_revoked_key_and_a_repeated_report_are_still_known_after_a_transfer()
    {
        using Store sqlite = new(Engine.Sqlite),
            postgres = new(Engine.Postgres);
        sqlite.Settings["Cutpoint__AdminKey"] = postgres.Settings["Cutpoint__AdminKey"] = FixtureKey;
        var key = await sqlite.KeyAsync("admin");
        await using (var before = await sqlite.HostAsync())
        {
            var admin = new Api(before, Key: key);
            (await admin.SendAsync("DELETE", $"/keys/{FixtureKey}")).Is(204);
            (await admin.UploadAsync("history", "id,h,b,y\na,low,0.1,1\n")).Is(200);
            (await admin.FeedbackAsync("a", 1)).Is(200);
        }

        // A first start has stored the configured key in the new database.
        await (await postgres.HostAsync()).DisposeAsync();
        (await postgres.RunAsync("transfer", "--from", sqlite.Folder)).Succeeded();

        await using var after = await postgres.HostAsync();
        (await new Api(after, Key: FixtureKey).GetAsync("/policy")).Is(401);
        var undo = await new Api(after, Key: key).SendAsync("DELETE", "/deployments/default/imports/1");
        undo.IsProblem(409, "has_later_outcomes");
    }

    [Fact]
    public async Task A_copy_of_sqlite_taken_under_load_is_a_sound_backup()
    {
        using Store live = new(Engine.Sqlite),
            backup = new(Engine.Sqlite);
        await using var service = await live.HostAsync();
        var load = new Load(0, _ => new Api(service));
        await load.MoreOutcomesAsync(300);

        live.Sql($"VACUUM INTO '{backup.SqliteFile}'");
        await load.StopAsync();

        await using var restored = await backup.HostAsync();
        Assert.InRange(await new Api(restored).OutcomesAsync(), 300, await new Api(service).OutcomesAsync());
        await backup.VerifyAsync();
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task A_database_of_a_newer_version_is_refused(Engine engine)
    {
        using var store = new Store(engine);
        await store.KeyAsync("admin");
        store.Sql("""INSERT INTO "__EFMigrationsHistory" VALUES ('99990101000000_Future', '99.0')""");

        var run = await store.RunAsync("serve");

        Assert.Equal((1, ""), (run.ExitCode, run.Output));
        Assert.Contains("written by a newer version of Cutpoint", run.Error);
    }

    /// <summary>Later versions may add fields, but every one that was there keeps its value.</summary>
    private static void AssertHolds(JsonNode expected, JsonNode actual)
    {
        if (expected is JsonObject fields)
        {
            foreach (var (name, value) in fields)
                AssertHolds(value, actual.AsObject().ContainsKey(name) ? actual[name] : "missing");
        }
        else if (expected is JsonArray items)
        {
            Assert.Equal(items.Count, actual.AsArray().Count);
            foreach (var (item, other) in items.Zip(actual.AsArray()))
                AssertHolds(item, other);
        }
        else
        {
            Assert.True(JsonNode.DeepEquals(expected, actual), $"{expected?.GetPath()}: {expected} became {actual}");
        }
    }

    private static async Task AddBacktestAsync(Store store)
    {
        await using var service = await store.HostAsync();
        var api = new Api(service, Key: FixtureKey);
        var started = await api.SendAsync("POST", "/backtests?runs=2", new StringContent(Csv.History(200)));
        await api.FinishedBacktestAsync(started.Is(202).Message.Headers.Location.ToString());

        // The year 2223, so that the fixture outlives a backtest's week.
        store.Sql("UPDATE uploads SET expires_at = 8000000000000000");
    }

    private static async Task WriteFixturesAsync(string folder, Store sqlite, Store postgres, JsonObject answers)
    {
        await AddBacktestAsync(sqlite);
        await AddBacktestAsync(postgres);
        sqlite.Sql($"VACUUM INTO '{Path.Combine(folder, "cutpoint.db")}'");
        var lines = (await postgres.ToolAsync("pg_dump", "--no-owner", "--rows-per-insert=1000")).Split('\n');
        await File.WriteAllLinesAsync(
            Path.Combine(folder, "postgres.sql"),
            lines.Where(line => line is not ("" or ['\\', ..] or ['-', '-', ..]))
        );
        File.Copy(Path.Combine(Needs.Repository, "docs", "openapi.json"), Path.Combine(folder, "openapi.json"));
        await File.WriteAllTextAsync(Path.Combine(folder, "answers.json"), answers.ToJsonString() + "\n");
    }
}
