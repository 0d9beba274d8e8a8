namespace Cutpoint.Tests.Processes;

public class AuditTests
{
    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task Verify_passes_on_a_varied_history_and_names_what_was_altered(Engine engine)
    {
        using var store = new Store(engine);
        await using (var service = await store.HostAsync())
            await VariedHistory.WriteAsync(new Api(service));
        Assert.Contains(
            "default: 120 decisions recomputed, 0 mismatches",
            (await store.RunAsync("verify")).Succeeded().Output
        );

        store.Sql("UPDATE interactions SET decision = NOT decision WHERE id = 'case-5'");
        store.Sql("UPDATE interactions SET threshold = threshold + 1 WHERE id = 'case-70'");
        store.Sql("UPDATE interactions SET y = NOT y WHERE id = 'case-9'");
        store.Sql("UPDATE interactions SET policy_version = 9999 WHERE id = 'case-11'");
        store.Sql("DELETE FROM interactions WHERE id = '3'");
        var run = await store.RunAsync("verify");

        Assert.Equal(1, run.ExitCode);
        Assert.All(
            new[]
            {
                "'case-5': decision",
                "'case-70': threshold",
                "'case-9': y",
                "'case-11': it names no",
                "differ from the log",
                "6 mismatches",
            },
            text => Assert.Contains(text, run.Output)
        );

        store.Sql("DELETE FROM log WHERE version = 20");
        Assert.Contains("entry 20 is missing", (await store.RunAsync("verify")).Output);
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task A_pinned_version_decides_while_learning_goes_on_also_after_a_restart(Engine engine)
    {
        using var store = new Store(engine);
        await using var first = await store.ServeAsync();
        var api = new Api(first);
        await api.TeachAsync("a", "very low", 0.6, 0);
        (await api.SendAsync("PUT", $"{api.Path}/pin", new { version = 2 })).IsProblem(
            404,
            "unknown_version",
            "version"
        );
        (await api.SendAsync("PUT", $"{api.Path}/pin", new { version = 1 })).Is(200);
        await api.TeachAsync("b", "very low", 0.9, 0);
        var pinned = await api.PolicyAsync();
        await first.KillAsync();
        await using var second = await store.ServeAsync();
        api = new Api(second);

        var held = await api.DecideAsync("c", "very low", 0.7);
        (await api.SendAsync("DELETE", $"{api.Path}/pin")).Is(200);
        var freed = await api.DecideAsync("d", "very low", 0.7);

        Assert.Equal(
            (0.9, 0.6),
            ((double)pinned["levels"][0]["threshold"], (double)pinned["pinned"]["levels"][0]["threshold"])
        );
        Assert.Equal(
            (1, 1, 0, 4),
            ((int)held["decision"], (int)held["policyVersion"], (int)freed["decision"], (int)freed["policyVersion"])
        );
        Assert.Equal(pinned.Text, (await api.PolicyAsync("&version=3")).Text);
        Assert.Equal(
            ["settings", "pin", "unpin"],
            (await api.GetAsync($"{api.Path}/log?outcomes=false"))["items"]
                .AsArray()
                .Select(entry => (string)entry["kind"])
        );
        await store.VerifyAsync();
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task Deletions_and_keys_leave_a_trail_of_who_when_and_how_much(Engine engine)
    {
        using var store = new Store(engine);
        var started = DateTime.UtcNow;
        var adminKey = await store.KeyAsync("admin");
        var wardKey = await store.KeyByCommandAsync("admin", "--deployment", "ward", "--label", "ward lead");
        await using var service = await store.HostAsync();
        var admin = new Api(service, Key: adminKey);
        var ward = await new Api(service, "ward", wardKey).CreateAsync();
        await ward.UploadAsync("history", Csv.History(2500));
        await ward.TeachAsync("a", "low", 0.5, 1);
        await ward.DecideAsync("b", "low", 0.5);

        (await ward.SendAsync("DELETE", ward.Path)).Is(409);
        (await ward.SendAsync("DELETE", $"{ward.Path}?force=true")).Is(204);
        var ownView = (await ward.GetAsync("/audit")).Is(200)["items"].AsArray();
        (await store.RunAsync("keys", "revoke", wardKey)).Succeeded();
        (await store.RunAsync("keys", "revoke", wardKey)).Succeeded();

        var events = (await admin.GetAsync("/audit")).Is(200)["items"].AsArray();
        var revoked = events[0];
        var deleted = events[1];
        Assert.Equal(
            ["key_revoked", "deployment_deleted", "key_created", "key_created"],
            events.Select(item => (string)item["kind"])
        );
        Assert.Equal(["deployment_deleted", "key_created"], ownView.Select(item => (string)item["kind"]));
        Assert.Equal(("ward", $"key:{revoked["keyId"]}"), ((string)deleted["deployment"], (string)deleted["by"]));
        Assert.Equal(
            (2502, 2501, 3),
            ((int)deleted["interactions"], (int)deleted["outcomes"], (int)deleted["logEntries"])
        );
        Assert.Equal(
            ($"command:{Environment.UserName}", "admin", "ward lead"),
            ((string)revoked["by"], (string)revoked["role"], (string)revoked["label"])
        );
        Assert.InRange((DateTime)deleted["at"], started, DateTime.UtcNow);

        var next = (await admin.GetAsync("/audit?limit=3"))["nextBefore"];
        Assert.Single((await admin.GetAsync($"/audit?before={next}"))["items"].AsArray());
        const string Story = "Deleted the deployment ward, with 2,502 interactions, 2,501 outcomes and 3 log entries";
        Assert.Contains(Story, (await store.RunAsync("audit")).Succeeded().Output);
        Assert.Contains(Story, (await admin.GetAsync("/console/audit")).Is(200).Text);
    }

    [Fact]
    public async Task Verify_does_not_pass_for_want_of_a_database()
    {
        using var store = new Store(Engine.Sqlite);

        Assert.Equal((2, false), ((await store.RunAsync("verify")).ExitCode, File.Exists(store.SqliteFile)));
    }

    [Fact]
    public async Task Metrics_and_traces_are_exported_without_case_data()
    {
        await using var collector = new MockProvider();
        using var store = new Store(Engine.Sqlite);
        store.Settings["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Url;
        store.Settings["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
        await using var service = await store.ServeAsync();
        var api = new Api(service);
        await api.TeachAsync("patient-1", "low", 0.9, 1);
        await api.DecideAsync("patient-2", "low", 0.9);
        await api.DecideAsync("patient-2", "low", 0.9);
        (await api.GetAsync($"{api.Path}/interactions/patient-3")).Is(404);
        await api.GetAsync($"{api.Path}/interactions?id=patient-1");

        await Eventually.TrueAsync(
            async () =>
                System.Text.RegularExpressions.Regex.IsMatch(
                    (await api.GetAsync("/metrics")).Text,
                    "cutpoint_pending{.*} [1-9]"
                ),
            "the pending cases are counted"
        );
        var metrics = (await api.GetAsync("/metrics")).Text;
        await service.TerminateAsync();

        string[] expected =
        [
            @"decisions_total{.*} 2",
            "outcomes_total{.*} 1",
            "pending{.*} 1",
            "rejections_total{.*unknown_id.*} 1",
            "commit_batch_size_count{.*outcomes.*} 1",
            "commit_duration_seconds_sum",
            "replica_lag_seconds",
        ];
        Assert.All(expected, pattern => Assert.Matches("cutpoint_" + pattern, metrics));
        Assert.Contains(collector.Exports, export =>
            export.Signal == "metrics" && export.Body.Contains("cutpoint.decisions")
        );
        Assert.Contains(collector.Exports, export =>
            export.Signal == "traces" && export.Body.Contains("POST /decide") && export.Body.Contains("commit")
        );
        Assert.DoesNotContain(collector.Exports, export => export.Body.Contains("patient"));
    }
}
