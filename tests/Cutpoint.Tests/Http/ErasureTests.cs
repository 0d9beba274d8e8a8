using Microsoft.Extensions.Time.Testing;

namespace Cutpoint.Tests.Http;

public class ErasureTests
{
    private const string Marker = "zq7marker";

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task A_marker_in_every_free_field_is_in_no_dump_afterwards_and_the_policy_is_the_same(Engine engine)
    {
        using var store = new Store(engine);
        await using (var service = await store.HostAsync())
        {
            var api = new Api(service, "loans");
            var rows = RareWorlds
                .At(0.5)
                .Sample(200, seed: 1)
                .Select(
                    (each, row) =>
                        $"{(row < 3 ? $"{Marker}-f{row},{Marker},{Marker}-site" : $"c{row},p{row},north")},{each.H:0.##},{each.B:0.##},{(each.Y ? 1 : 0)}\n"
                );
            var (backtest, _) = await api.BacktestAsync(
                "id,subject,site,h,b,y\n" + string.Concat(rows),
                "&subject=subject&groups=site&feedback=selective"
            );
            var (unrelated, _) = await api.BacktestAsync(SuspectFile.Of(RareWorlds.At(0.5).Sample(50, seed: 2)), "");
            (await api.SendAsync("POST", $"{backtest}/deployment", new { name = api.Name, explorationRate = 1 })).Is(
                200
            );
            (await api.PutAsync(new { showShare = 0.7 })).Is(200);
            object Call(string id, string h = null) =>
                new
                {
                    deployment = api.Name,
                    id,
                    h,
                    b = 0.4,
                    subject = Marker,
                    groups = new { ward = $"{Marker}-ward" },
                };
            for (var number = 0; number < 8; number++)
                (await api.SendAsync("POST", "/decide", Call($"{Marker}-{number}", "low"))).Is(200);
            var link = (string)
                (await api.SendAsync("POST", "/case-links", Call($"{Marker}-unanswered"))).Is(200)["url"];
            (
                await api.SendAsync(
                    "PUT",
                    $"{api.Path}/interactions/{Marker}-0/action",
                    new { action = 1, reason = $"Said {Marker}" }
                )
            ).Is(200);
            (await api.FeedbackAsync($"{Marker}-0", y: 1)).Is(200);
            (await api.FeedbackAsync($"{Marker}-0", y: 1)).Is(200);
            var undone = (await api.UploadAsync("outcomes", $"id,y,action\n{Marker}-1,1,1\n")).Is(200)["policyVersion"];
            (await api.SendAsync("DELETE", $"{api.Path}/imports/{undone}")).Is(200);
            var kept = (await api.UploadAsync("outcomes", $"id,y,action\n{Marker}-2,0,1\n")).Is(200)["policyVersion"];
            (await api.UploadAsync("scores?model=v2", $"id,b\n{Marker}-2,0.3\n")).Is(200);
            var policy = (await api.PolicyAsync())["levels"].ToJsonString();
            Assert.Contains(Marker, await DumpAsync(store));

            var erased = await EraseAsync(api, new { subject = Marker, reason = $"{Marker} asked for it" });

            Assert.Equal(11, (int)erased.Is(200)["cases"]);
            Assert.DoesNotContain(Marker, await DumpAsync(store));
            Assert.Equal(policy, (await api.PolicyAsync())["levels"].ToJsonString());
            Assert.Equal((404, 200), ((await api.GetAsync(backtest)).Status, (await api.GetAsync(unrelated)).Status));
            Assert.Contains("has expired", (await Link.PostAsync(service, link, ("h", "low"))).Text);
            Assert.Equal("p7", (string)(await api.CaseAsync("c7"))["subject"]);
            Assert.Contains(
                "Erased 11 cases of loans: (erased) asked for it",
                (await api.GetAsync("/console/audit")).Text
            );
            Assert.Equal(0, (int)(await EraseAsync(api, new { subject = Marker, reason = "Again" }))["cases"]);
            (await api.GetAsync($"{api.Path}/report?format=html")).Is(200);
            Assert.Equal(1, (int)(await api.SendAsync("DELETE", $"{api.Path}/imports/{kept}")).Is(200)["outcomes"]);
        }
        await store.VerifyAsync();
    }

    [Theory]
    [InlineData("""{"reason":"Asked"}""", "subject")]
    [InlineData("""{"subject":"p","id":"c","reason":"Asked"}""", "subject")]
    [InlineData("""{"id":"c"}""", "reason")]
    public async Task An_erasure_names_one_thing_and_a_reason(string body, string field) =>
        (await EraseAsync(await Services.DeploymentAsync(Engine.Sqlite), body)).IsProblem(400, "missing_field", field);

    [Fact]
    public async Task Only_an_admin_erases_and_one_case_leaves_the_subjects_others()
    {
        using var store = new Store(Engine.Sqlite);
        var (admin, client) = (await store.KeyAsync("admin"), await store.KeyAsync("client"));
        await using var service = await store.HostAsync();
        var api = new Api(service, Key: admin);
        (await api.UploadAsync("history?subject=subject", "id,subject,h,b,y\na,p,low,0.5,1\nb,p,low,0.6,0\n")).Is(200);
        var request = new { id = "a", reason = "Entered in error" };

        (await EraseAsync(api with { Key = client }, request)).Is(403);
        (await EraseAsync(api, request)).Is(200);

        Assert.Equal("b", (string)Assert.Single(await api.InteractionsAsync("subject=p"))["id"]);
        Assert.Equal(2, await api.OutcomesAsync());
    }

    [Fact]
    public async Task The_id_1_is_not_found_among_the_outcomes_of_other_uploads()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = new Api(service);
        var rows = RareWorlds
            .At(0.5)
            .Sample(50, seed: 2)
            .Select(each => $"low,{each.B:0.###},{(each.Y ? 1 : 0)}")
            .ToList();
        var (without, _) = await api.BacktestAsync("h,b,y\n" + string.Join('\n', rows), "");
        var (with, _) = await api.BacktestAsync(
            "id,h,b,y\n" + string.Join('\n', rows.Select((row, id) => $"{id},{row}")),
            ""
        );

        (await EraseAsync(api, new { id = 1, reason = "Asked" })).Is(200);

        Assert.Equal((200, 404), ((await api.GetAsync(without)).Status, (await api.GetAsync(with)).Status));
    }

    [Fact]
    public async Task Retention_erases_the_cases_that_have_passed_it()
    {
        using var store = new Store(Engine.Sqlite);
        var clock = new FakeTimeProvider(new DateTimeOffset(2026, 3, 1, 12, 0, 0, TimeSpan.Zero));
        await using var service = await store.HostAsync(clock);
        var api = await new Api(service, "ward").CreateAsync(new { horizonDays = 10 });
        await api.TeachAsync("old", "low", 0.5, y: 1);
        clock.Advance(TimeSpan.FromDays(1));
        await api.TeachAsync("new", "low", 0.5, y: 1);
        (await api.PutAsync(new { retentionDays = 10 })).IsProblem(400, "invalid_value", "retentionDays");
        (await api.PutAsync(new { retentionDays = 20 })).Is(200);
        (await api.PutAsync(new { horizonDays = 20 })).IsProblem(400, "invalid_value", "retentionDays");

        clock.Advance(TimeSpan.FromDays(20));

        await Eventually.TrueAsync(
            async () => (await api.GetAsync($"{api.Path}/interactions/old")).Status == 404,
            "the old case is erased"
        );
        Assert.Equal([true, null], (await api.InteractionsAsync()).Select(each => (bool?)each["erased"]));
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task An_erasure_lets_decisions_through_and_is_finished_after_a_kill(Engine engine)
    {
        const int Cases = 20_000;
        using var store = new Store(engine);
        long Left() =>
            Convert.ToInt64(store.Sql($"SELECT COUNT(*) FROM interactions WHERE subject = '{Marker}'"), null);
        await using (var service = await store.ServeAsync())
        {
            var api = new Api(service);
            var rows = Enumerable.Range(0, Cases).Select(row => $"{Marker}{row},{Marker},low,0.{row},{row % 2}\n");
            (await api.UploadAsync("history?subject=subject", "id,subject,h,b,y\n" + string.Concat(rows))).Is(200);
            var erasing = EraseAsync(api, new { subject = Marker, reason = "Asked" });
            await Eventually.TrueAsync(() => Left() < Cases, "the erasure has begun");
            (await api.DecideAsync("meanwhile", "low", 0.5)).Is(200);
            await service.KillAsync();
            await Record.ExceptionAsync(() => erasing);
        }

        await using var again = await store.ServeAsync();
        await Eventually.TrueAsync(
            () => Convert.ToInt64(store.Sql("SELECT COUNT(*) FROM erasures"), null) == 0,
            "it is finished"
        );
        Assert.DoesNotContain(Marker, await DumpAsync(store));
        Assert.Equal(Cases, (int)(await new Api(again).GetAsync("/audit"))["items"][0]["interactions"]);
        await store.VerifyAsync();
    }

    private static Task<Reply> EraseAsync(Api api, object request) =>
        api.SendAsync("POST", $"{api.Path}/erasures", request);

    private static async Task<string> DumpAsync(Store store)
    {
        if (store.ConnectionString is not null)
            return await store.ToolAsync("pg_dump");

        // As a backup would be made.
        var copy = Path.Combine(store.Folder, $"{Guid.NewGuid():N}.db");
        store.Sql($"VACUUM INTO '{copy}'");
        return System.Text.Encoding.Latin1.GetString(await File.ReadAllBytesAsync(copy));
    }
}
