using Microsoft.Extensions.Time.Testing;

namespace Cutpoint.Tests.Http;

public sealed class SqliteUndoModelTests() : UndoModelTests(Engine.Sqlite);

public sealed class PostgresUndoModelTests() : UndoModelTests(Engine.Postgres);

/// <summary>After an undo, the record is as if the file had never come, and keeps all that anyone else reported.</summary>
public abstract class UndoModelTests(Engine engine)
{
    private const string Past = "id,h,b,y,action\na,low,0.1,0,\nb,low,0.2,,0\nc,high,0.3,,\n";

    private static readonly string[] Ids = ["a", "b", "c", "live", "added"];

    private readonly FakeTimeProvider clock = new(new DateTimeOffset(2026, 3, 2, 1, 0, 0, TimeSpan.Zero));

    [Fact]
    public async Task A_wrong_outcome_goes_although_an_action_was_recorded_after_it()
    {
        var api = await Services.DeploymentAsync(engine);
        (await api.UploadAsync("history", Past)).Is(200);
        var wrong = (await api.UploadAsync("outcomes?correct=true", "id,y\na,1\nc,1\n")).Is(200);
        (await ActAsync(api, "a", 1)).Is(200);
        (await ActAsync(api, "c", 1)).Is(200);

        var undone = (await UndoAsync(api, wrong, "?force=true")).Is(200);

        Assert.Equal((2, "a:0:1 b::0 c::1"), ((int)undone["outcomes"], await RecordAsync(api)));
        Assert.Equal(
            "The import of version 3 was undone",
            (string)(await api.CaseAsync("a"))["history"].AsArray()[^1]["reason"]
        );
        Assert.Equal((1, 1, 0, 0, 0), (await api.UploadAsync("history", "id,h,b,y\nc,high,0.3,0\n")).Tally());
    }

    [Fact]
    public async Task An_action_that_a_person_confirmed_is_not_erased_without_force()
    {
        var api = await Services.DeploymentAsync(engine);
        var past = (await api.UploadAsync("history", Past)).Is(200);
        var wrong = (await api.UploadAsync("outcomes", "id,y,action\nc,1,1\n")).Is(200);
        Assert.True((bool)(await ActAsync(api, "c", 1)).Is(200)["duplicate"]);

        (await UndoAsync(api, wrong)).Is(200);

        Assert.Equal("a:0: b::0 c::1", await RecordAsync(api));
        Assert.True((bool)(await ActAsync(api, "b", 0)).Is(200)["duplicate"]);
        Assert.StartsWith("2 of", (string)(await UndoAsync(api, past)).IsProblem(409, "has_later_outcomes")["detail"]);
    }

    [Fact]
    public async Task The_export_has_the_groups_of_the_cases_that_are_left_and_of_later_ones()
    {
        var api = await Services.DeploymentAsync(engine);
        async Task DecideAsync(string id, object groups) =>
            (
                await api.SendAsync(
                    "POST",
                    "/decide",
                    new
                    {
                        deployment = api.Name,
                        id,
                        h = "low",
                        b = 0.5,
                        groups,
                    }
                )
            ).Is(200);
        var wrong = (await api.UploadAsync("history", "id,h,b,y,group:site,group:age\na,low,0.1,0,north,old\n")).Is(
            200
        );
        await DecideAsync("before", new { sex = "F" });

        (await UndoAsync(api, wrong)).Is(200);
        await DecideAsync("after", new { site = "north" });

        var export = (await api.GetAsync($"{api.Path}/interactions?format=csv")).Is(200).Text;
        Assert.Contains("assumed_y,group:sex,group:site,lost_at,subject,blind,", export.Split("\r\n")[0]);
    }

    /// <summary>The model is a twin that gets every request but the files which are undone.</summary>
    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 30)]
    public async Task After_any_reports_and_undoings_the_record_is_that_of_a_twin_without_the_files(
        int seed,
        int horizonDays
    )
    {
        using var store = new Store(engine);
        await using var service = await store.HostAsync(clock);
        var random = new Random(seed);
        for (var round = 0; round < 12; round++)
        {
            var api = await new Api(service, $"real{round}").CreateAsync(new { horizonDays, learner = "pooled" });
            var twin = await new Api(service, $"twin{round}").CreateAsync(new { horizonDays, learner = "pooled" });
            foreach (var each in new[] { api, twin })
            {
                (await each.UploadAsync("history", Dated(Past))).Is(200);
                (await each.DecideAsync("live", "high", 0.4)).Is(200);
            }

            List<Reply> toUndo = [];
            for (var step = 0; step < 25 || toUndo.Count > 0; step++)
            {
                clock.Advance(TimeSpan.FromSeconds(1));
                if (toUndo.Count > 0 && (step >= 25 || random.Next(6) == 0))
                {
                    var index = random.Next(toUndo.Count);
                    (await UndoAsync(api, toUndo[index], "?force=true")).Is(200);
                    toUndo.RemoveAt(index);
                }
                else if (random.Next(3) == 0)
                {
                    toUndo.AddRange(await SendWrongFileAsync(api, random));
                }
                else
                {
                    var report = await AnyReportAsync(api, random);
                    Assert.Contains((await report(api)).Status, new[] { 200, 404 });
                    Assert.Contains((await report(twin)).Status, new[] { 200, 404 });
                }
            }

            Assert.Equal(await RecordAsync(twin, withDates: true), await RecordAsync(api, withDates: true));
            Assert.Equal(await twin.ThresholdsAsync(), await api.ThresholdsAsync());
        }

        await store.VerifyAsync();
    }

    [Fact]
    public async Task The_same_holds_for_losses_of_young_and_of_mature_cases()
    {
        using var store = new Store(engine);
        await using var service = await store.HostAsync(clock);
        var random = new Random(3);
        for (var round = 0; round < 12; round++)
        {
            var settings = new { horizonDays = round % 2 == 0 ? 40 : 80 };
            var api = await new Api(service, $"real{round}").CreateAsync(settings);
            var twin = await new Api(service, $"twin{round}").CreateAsync(settings);
            await Task.WhenAll(api.UploadAsync("history", Dated(Past)), twin.UploadAsync("history", Dated(Past)));
            List<Reply> toUndo = [];
            for (var step = 0; step < 15; step++)
            {
                var (id, at) = (Ids[random.Next(3)], $"2026-01-{10 + (5 * random.Next(3))}");
                var (kind, y) = (random.Next(6), random.Next(4) == 0 ? 1 : 0);
                Task<Reply> ReportAsync(Api to) =>
                    kind switch
                    {
                        2 => to.SendAsync("DELETE", $"{to.Path}/interactions/{id}/outcome"),
                        3 => to.FeedbackAsync(id, y, correct: true, at: at),
                        _ => to.LoseAsync(id, at),
                    };

                var before = (long)(await api.PolicyAsync())["policyVersion"];
                if (kind < 2)
                {
                    var reply = (
                        await api.UploadAsync("outcomes?event=1&correct=true", $"id,y,outcome_at\n{id},{y},{at}\n")
                    ).Is(200);
                    toUndo.AddRange((long)reply["policyVersion"] > before ? [reply] : []);
                }
                else if ((await ReportAsync(api)).Status == 200)
                {
                    (await ReportAsync(twin)).Is(200);
                }
            }

            foreach (var file in toUndo.OrderBy(_ => random.Next()))
                (await UndoAsync(api, file, "?force=true")).Is(200);

            Assert.Equal(await RecordAsync(twin, withDates: true), await RecordAsync(api, withDates: true));
            Assert.Equal(await twin.ThresholdsAsync(), await api.ThresholdsAsync());
        }

        await store.VerifyAsync();
    }

    private static string Dated(string history) =>
        history.Replace("\n", ",2026-01-05\n").Replace("action,2026-01-05", "action,decided_at");

    private static int? AnyAction(Random random) => random.Next(3) is < 2 and var action ? action : null;

    private static Task<Reply> ActAsync(Api api, string id, int action) =>
        api.SendAsync("PUT", $"{api.Path}/interactions/{id}/action", new { action });

    private static Task<Reply> UndoAsync(Api api, Reply import, string query = "") =>
        api.SendAsync("DELETE", $"{api.Path}/imports/{import["policyVersion"]}{query}");

    private static async Task<string> RecordAsync(Api api, bool withDates = false) =>
        string.Join(
            ' ',
            (await api.InteractionsAsync())
                .Select(row =>
                    $"{row["id"]}:{row["y"]}:{row["action"]}"
                    + (withDates ? $":{row["outcomeAt"]}:{row["lostAt"]}" : "")
                )
                .Order(StringComparer.Ordinal)
        );

    private string AnyDate(Random random) =>
        random.Next(3) == 0 ? $"{clock.GetUtcNow().AddMinutes(-random.Next(2)):yyyy-MM-ddTHH:mm}:00Z" : null;

    /// <summary>Returns its reply, unless it changed nothing.</summary>
    private async Task<Reply[]> SendWrongFileAsync(Api api, Random random)
    {
        var before = (long)(await api.PolicyAsync())["policyVersion"];
        var outcomes = Enumerable
            .Range(0, 4)
            .Select(_ => $"{Ids[random.Next(4)]},{random.Next(2)},{AnyAction(random)},{AnyDate(random)}\n");
        var history = $"id,h,b,y,action\nadded,low,0.7,1,1\nc,high,0.3,{random.Next(2)},{AnyAction(random)}\n";
        var reply =
            random.Next(3) > 0
                ? await api.UploadAsync("outcomes?correct=true", "id,y,action,outcome_at\n" + string.Concat(outcomes))
                : await api.UploadAsync("history", Dated(history));
        return reply.Status == 200 && (long)reply["policyVersion"] > before ? [reply] : [];
    }

    private async Task<Func<Api, Task<Reply>>> AnyReportAsync(Api real, Random random)
    {
        var id = Ids[random.Next(Ids.Length)];
        var y = random.Next(2);
        var action = AnyAction(random);
        var at = AnyDate(random);

        // A row that only repeats what is stored is left out as a duplicate, so a file that stays has news.
        var news = (int?)(await real.CaseAsync("b"))["y"] == 1 ? 0 : 1;
        return random.Next(8) switch
        {
            0 => api => api.SendAsync("DELETE", $"{api.Path}/interactions/{id}/outcome"),
            1 => api => api.UploadAsync("outcomes?correct=true", $"id,y,action,outcome_at\nb,{news},{action},{at}\n"),
            2 or 3 => api => ActAsync(api, id, y),
            _ => api => api.FeedbackAsync(id, y, action, correct: true, at),
        };
    }
}
