using System.Diagnostics;
using System.Text.Json.Nodes;
using Cutpoint.Core.Replaying;
using Cutpoint.Platform.Storage;
using Microsoft.Extensions.Time.Testing;

namespace Cutpoint.Tests.Processes;

/// <summary>Days pass on an injected clock, on real databases.</summary>
public class DayTests
{
    private static readonly DateOnly First = new(2024, 1, 1);

    private readonly FakeTimeProvider clock = new(NoonOn(0));

    [Theory]
    [InlineData(Engine.Sqlite, "adaptive", "full", false)]
    [InlineData(Engine.Postgres, "adaptive", "selective", true)]
    [InlineData(Engine.Sqlite, "threshold", "full", true)]
    public async Task A_dated_file_fed_day_by_day_gets_the_backtests_decisions(
        Engine engine,
        string learner,
        string feedback,
        bool onlyBadNews
    )
    {
        using var store = new Store(engine);
        var book = Books.Simulated(First, days: 70, perDay: 16, horizonDays: 24);
        if (onlyBadNews)
            book = book.Map(past => past.Case.Y ? past with { OutcomeDay = null } : past);
        string[] silence = onlyBadNews ? ["--outcome-at-horizon", "1"] : [];
        var decisions = Path.Combine(store.Folder, "decisions.csv");
        var backtest = store.RunAsync([
            .. $"replay --by-date --horizon-days 20 --exploration-rate 0 --learners {learner},model --feedback {feedback}".Split(
                ' '
            ),
            store.Write("book.csv", Csv.Dated(book)),
            "--decisions",
            decisions,
            .. silence,
        ]);

        await using var service = await store.HostAsync(clock);
        var settings = new
        {
            horizonDays = 20,
            outcomeAtHorizon = onlyBadNews ? 1 : (int?)null,
            explorationRate = 0,
            learner,
            feedback,
        };
        var live = await PlayAsync(
            await new Api(service, "ward").CreateAsync(settings),
            book,
            days: 70,
            feedback == "selective"
        );

        (await backtest).Succeeded();
        var rows = File.ReadLines(decisions).Skip(1).Select(line => line.Split(',')).ToList();
        Assert.Equal(rows.Select(row => row[1] == "1"), live);
        Assert.InRange(rows.Count(row => row[1] != row[2]), 40, 1000);
        await store.VerifyAsync();
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task Each_day_is_written_once_without_a_request_and_downtime_is_caught_up(Engine engine)
    {
        using var store = new Store(engine);
        await using (
            HostedService one = await store.HostAsync(clock),
                other = await store.HostAsync(clock)
        )
        {
            var api = await new Api(one, "ward").CreateAsync(new { horizonDays = 2, learner = "threshold" });
            await api.TeachAsync("a", "high", 0.7, 0);
            for (var day = 1; day <= 2; day++)
            {
                clock.SetUtcNow(NoonOn(day));
                await Eventually.TrueAsync(
                    async () => (await DaysInLogAsync(api)).Count >= day,
                    "the day is in the log"
                );
                Assert.Equal(0.5, (await (api with { Service = other }).ThresholdsAsync())[2]);
            }
        }

        clock.SetUtcNow(NoonOn(30));
        await using var restarted = await store.HostAsync(clock);
        var ward = new Api(restarted, "ward");

        Assert.Equal(0.7, (double)(await ward.DecideAsync("b", "high", 0.6))["threshold"]);
        Assert.Equal(["2024-01-02", "2024-01-03", "2024-01-31"], await DaysInLogAsync(ward));
        Assert.Empty(await DaysInLogAsync(new Api(restarted)));
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task Past_versions_pins_corrections_replicas_and_restarts_stay_exact_across_days(Engine engine)
    {
        using var store = new Store(engine);
        Dictionary<long, string> seen = [];
        await using (
            HostedService one = await store.HostAsync(clock),
                other = await store.HostAsync(clock)
        )
        {
            var api = await new Api(one, "loans").CreateAsync(
                new
                {
                    horizonDays = 5,
                    outcomeAtHorizon = 1,
                    feedback = "selective",
                    explorationRate = 1,
                }
            );
            var random = new Random(1);
            for (var step = 0; step < 600; step++)
            {
                await StepAsync(api with { Service = random.Next(2) == 0 ? one : other }, step, random);
                if (step % 20 == 0 && await api.PolicyAsync() is var policy)
                    seen[(long)policy["policyVersion"]] = Rules(policy);
            }
        }

        await using var restarted = await store.HostAsync(clock);
        foreach (var (version, rules) in seen)
            Assert.Equal(rules, Rules(await new Api(restarted, "loans").PolicyAsync($"&version={version}")));
        Assert.InRange(seen.Values.Distinct().Count(), 20, 30);
        Assert.Matches(@"loans: \d{3} decisions recomputed, 0 mismatches", await store.VerifyAsync());
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task No_decision_slips_past_the_count_of_its_day_even_from_a_replica_that_is_behind(Engine engine)
    {
        using var store = new Store(engine);
        var slow = new FakeTimeProvider(NoonOn(0));
        await using HostedService one = await store.HostAsync(clock),
            behind = await store.HostAsync(slow);
        var api = await new Api(one, "ward").CreateAsync(new { horizonDays = 3, outcomeAtHorizon = 1 });
        using var stop = new CancellationTokenSource();
        async Task DecideAsync(int caller)
        {
            while (!stop.IsCancellationRequested)
                (await (api with { Service = caller % 2 == 0 ? one : behind }).DecideAsync(null, "high", 0.6)).Is(200);
        }

        var callers = Task.WhenAll(Enumerable.Range(0, 8).Select(DecideAsync));
        for (var day = 1; day <= 25; day++)
        {
            slow.SetUtcNow(NoonOn(day - 1));
            clock.SetUtcNow(NoonOn(day));
            await api.PolicyAsync();
        }

        await stop.CancelAsync();
        await callers;
        slow.SetUtcNow(NoonOn(40));
        clock.SetUtcNow(NoonOn(40));

        var cases = (await api.InteractionsAsync()).Count;
        await Eventually.TrueAsync(
            async () => (string)(await api.PolicyAsync())["day"] == "2024-02-10",
            "all are mature"
        );
        Assert.Equal(cases, await api.OutcomesAsync());
        await store.VerifyAsync();
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task A_wrong_clock_leaves_nothing_behind(Engine engine)
    {
        using var store = new Store(engine);
        string before;
        await using (var right = await store.HostAsync(clock))
        {
            var api = await new Api(right, "ward").CreateAsync(new { horizonDays = 30, outcomeAtHorizon = 1 });
            await PlayAsync(
                api,
                Books.Simulated(First, days: 10, perDay: 20, horizonDays: 30),
                days: 10,
                selective: false
            );
            before = Rules(await api.PolicyAsync());
        }

        await using (var yearsAhead = await store.HostAsync(new FakeTimeProvider(NoonOn(4000))))
            Assert.Equal(200, await new Api(yearsAhead, "ward").OutcomesAsync());
        await using var mended = await store.HostAsync(clock);
        var ward = new Api(mended, "ward");
        Assert.Equal(before, Rules(await ward.PolicyAsync()));
        Assert.Equal((0, 200, 0, 0), await ward.AgesAsync());

        await using (var reset = await store.HostAsync(new FakeTimeProvider(DateTimeOffset.UnixEpoch)))
            await new Api(reset, "ward").TeachAsync("in 1970", "high", 0.9, 0);
        Assert.Equal("2024-01-10T00:00:00Z", (string)(await ward.CaseAsync("in 1970"))["decidedAt"]);
        Assert.Equal(before, Rules(await ward.PolicyAsync()));
        await store.VerifyAsync();
    }

    [Fact]
    public void A_replica_tells_the_time_by_its_database()
    {
        var wrong = new DatabaseClock(NoonOn(4000));

        wrong.Follow(NoonOn(0).UtcDateTime, askedAt: Stopwatch.GetTimestamp());

        Assert.InRange(wrong.GetUtcNow(), NoonOn(0), NoonOn(1));
    }

    [Fact]
    public async Task Dates_survive_an_export_an_import_and_a_transfer()
    {
        using Store sqlite = new(Engine.Sqlite),
            postgres = new(Engine.Postgres);
        var settings = new
        {
            horizonDays = 10,
            outcomeAtHorizon = 1,
            feedback = "selective",
        };
        static async Task<List<string>> DatesAsync(Api api) =>
            [
                .. (await api.InteractionsAsync())
                    .Select(row => $"{row["id"]} {row["decidedAt"]} {row["outcomeAt"]} {row["y"]} {row["assumed"]}")
                    .Order(),
            ];

        List<string> dates;
        string rules;
        await using (var service = await sqlite.HostAsync(clock))
        {
            var api = await new Api(service, "loans").CreateAsync(settings);
            await PlayAsync(
                api,
                Books.Simulated(First, days: 20, perDay: 10, horizonDays: 14),
                days: 20,
                selective: true
            );
            dates = await DatesAsync(api);
            rules = Rules(await api.PolicyAsync());

            var copy = await new Api(service, "copy").CreateAsync(settings);
            (await copy.UploadAsync("history", (await api.GetAsync($"{api.Path}/interactions?format=csv")).Text)).Is(
                200
            );
            Assert.Equal(dates, await DatesAsync(copy));
            Assert.Equal(rules, Rules(await copy.PolicyAsync()));
        }

        (await postgres.RunAsync("transfer", "--from", sqlite.Folder)).Succeeded();
        await using var moved = await postgres.HostAsync(clock);
        foreach (var api in new[] { new Api(moved, "loans"), new Api(moved, "copy") })
        {
            Assert.Equal(dates, await DatesAsync(api));
            Assert.Equal(rules, Rules(await api.PolicyAsync()));
        }

        Assert.Contains(dates, row => row.EndsWith("true", StringComparison.Ordinal));
        clock.SetUtcNow(NoonOn(25));
        await new Api(moved, "loans").TeachAsync("later", "very high", 1, 1);
        await postgres.VerifyAsync();
    }

    [Fact]
    public async Task Verify_finds_a_young_case_that_was_moved_to_another_day()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync(clock);
        var api = await new Api(service, "ward").CreateAsync(new { horizonDays = 30 });
        await PlayAsync(api, Books.Simulated(First, days: 4, perDay: 2, horizonDays: 30), days: 4, selective: false);

        store.Sql($"UPDATE interactions SET created_at = created_at + {TimeSpan.MicrosecondsPerDay} WHERE id = '0'");

        var run = await store.RunAsync("verify");
        Assert.Equal(1, run.ExitCode);
        Assert.Contains("the young cases of 2024-01-01 differ", run.Output);
    }

    private static DateTimeOffset NoonOn(int day) => new(First.AddDays(day), new TimeOnly(12, 0), TimeSpan.Zero);

    private static string Rules(Reply policy) =>
        $"{policy["day"]} {policy["levels"].ToJsonString()} {policy["pinned"]?.ToJsonString()}";

    private static async Task<List<string>> DaysInLogAsync(Api api) =>
        [
            .. from JsonNode entry in (await api.GetAsync($"{api.Path}/log?limit=1000"))["items"].AsArray()
            where (string)entry["kind"] == "day"
            select (string)entry["detail"]["day"],
        ];

    /// <summary>Each day, decides its cases and then reports its outcomes. Returns the decisions.</summary>
    private async Task<List<bool>> PlayAsync(Api api, DatedDataset book, int days, bool selective)
    {
        List<bool> decisions = [];
        for (var day = 0; day < days; day++)
        {
            clock.SetUtcNow(NoonOn(day));
            var today = First.DayNumber + day;
            await Eventually.TrueAsync(
                async () => (string)(await api.PolicyAsync())["day"] == $"{First.AddDays(day):O}",
                "the day begins"
            );

            var cases = book.Cases.Index().ToList();
            var answers = await Task.WhenAll(
                from each in cases
                where each.Item.Day == today
                select api.DecideAsync($"{each.Index}", book.Levels.Names[each.Item.Case.Level], each.Item.Case.B / 1e6)
            );
            decisions.AddRange(answers.Select(answer => (int)answer.Is(200)["decision"] == 1));
            var reports = await Task.WhenAll(
                from each in cases
                where each.Item.OutcomeDay == today && (!selective || decisions[each.Index])
                select api.FeedbackAsync($"{each.Index}", each.Item.Case.Y)
            );
            Assert.All(reports, report => report.Is(200));
        }

        return decisions;
    }

    /// <summary>One thing of all that can happen to a deployment.</summary>
    private async Task StepAsync(Api api, int step, Random random)
    {
        var earlier = $"{random.Next(Math.Max(0, step - 150), step + 1)}";
        var b = Math.Round(random.NextDouble(), 2);
        if (random.Next(15) == 0)
            clock.Advance(TimeSpan.FromHours(random.Next(40)));

        var reply = await (
            (step % 200, random.Next(20)) switch
            {
                (80, _) => api.SendAsync("PUT", $"{api.Path}/pin", new { version = step / 10 }),
                (110, _) => api.SendAsync("DELETE", $"{api.Path}/pin"),
                (150, _) => api.PutAsync(
                    new { horizonDays = random.Next(1, 9), learner = step == 150 ? "pooled" : "adaptive" }
                ),
                (_, 0) => api.SendAsync("DELETE", $"{api.Path}/interactions/{earlier}/outcome"),
                (_, 1) => api.UploadAsync(
                    "history",
                    $"id,h,b,y,decided_at\n{step},low,{b},,{clock.GetUtcNow().AddDays(-random.Next(9)):O}\n"
                ),
                (_, < 10) => api.FeedbackAsync(
                    earlier,
                    random.Next(2),
                    action: random.Next(3) is < 2 and var done ? done : null,
                    correct: true
                ),
                _ => api.DecideAsync($"{step}", random.NextDouble(), b),
            }
        );
        Assert.True(reply.Status is 200 or 404 or 409, reply.Text);
    }
}
