using Microsoft.Extensions.Time.Testing;

namespace Cutpoint.Tests.Http;

public sealed class SqliteLossTests() : LossTests(Engine.Sqlite);

public sealed class PostgresLossTests() : LossTests(Engine.Postgres);

/// <summary>Cases that are lost to follow-up, and cases that share a subject.</summary>
public abstract class LossTests(Engine engine)
{
    private const string Header = "id,h,b,y,decided_at,outcome_at\n";

    private static readonly object Yearly = new
    {
        horizonDays = Registry.HorizonDays,
        utility = new
        {
            truePositive = 0,
            falsePositive = -3,
            falseNegative = -7,
            trueNegative = 0,
        },
    };

    [Fact]
    public async Task Nothing_is_assumed_of_a_lost_case_and_its_outcome_replaces_the_loss()
    {
        var api = await Services.DeploymentAsync(engine, new { horizonDays = 30, outcomeAtHorizon = 0 });
        (await api.UploadAsync("history", Header + "a,low,0.3,,2024-01-01,\nb,low,0.3,,2024-01-01,\n")).Is(200);

        Assert.False((bool)(await api.LoseAsync("a", "2024-01-30")).Is(200)["duplicate"]);
        Assert.True((bool)(await api.LoseAsync("a", "2024-01-30")).Is(200)["duplicate"]);
        (await api.LoseAsync("b", "2024-01-31")).Is(200);

        var lost = await api.CaseAsync("a");
        Assert.Equal(
            (null, null, "2024-01-30T00:00:00Z", "loss"),
            ((int?)lost["y"], (string)lost["outcomeAt"], (string)lost["lostAt"], (string)lost["history"][0]["kind"])
        );
        Assert.Equal((1, (2, 0, 0, 1)), (await api.OutcomesAsync(), await api.AgesAsync()));
        Assert.Equal("a", (string)Assert.Single(await api.InteractionsAsync("pending=true"))["id"]);

        (await api.FeedbackAsync("a", 1, at: "2024-01-20")).Is(200);

        Assert.Null((await api.CaseAsync("a"))["lostAt"]);
        Assert.Equal(2, await api.OutcomesAsync());
        (await api.LoseAsync("a", "2024-01-25")).IsProblem(409, "outcome_conflict");
    }

    [Theory]
    [InlineData("a", "2023-12-30", 400, "invalid_value")]
    [InlineData("a", "2999-01-01", 400, "invalid_value")]
    [InlineData("a", "yesterday", 400, "invalid_value")]
    [InlineData("a", null, 400, "missing_field")]
    [InlineData("other", "2024-01-05", 404, "unknown_id")]
    public async Task A_loss_that_cannot_be_is_refused(string id, string at, int status, string code)
    {
        var api = await Services.DeploymentAsync(engine, new { horizonDays = 30 });
        (await api.UploadAsync("history", Header + "a,low,0.3,,2024-01-01,\n")).Is(200);

        (await api.LoseAsync(id, at)).IsProblem(status, code);
    }

    [Fact]
    public async Task A_later_export_moves_a_last_contact_on_and_an_older_one_does_not_move_it_back()
    {
        var api = await Services.DeploymentAsync(engine, new { horizonDays = 30 });
        async Task<string> SendAsync(string route, string text)
        {
            (await api.UploadAsync($"{route}?event=1", text)).Is(200);
            var now = await api.CaseAsync("a");
            return $"{now["y"]}:{((string)(now["lostAt"] ?? now["outcomeAt"]))[..10]}";
        }

        Assert.Equal(":2024-01-10", await SendAsync("history", Header + "a,low,0.3,0,2024-01-01,2024-01-10\n"));
        Assert.Equal(":2024-01-20", await SendAsync("outcomes", "id,y,outcome_at\na,,2024-01-20\n"));
        Assert.Equal(":2024-01-20", await SendAsync("history", Header + "a,low,0.3,0,2024-01-01,2024-01-10\n"));
        Assert.Equal("0:2024-01-31", await SendAsync("outcomes", "id,y,outcome_at\na,1,2024-06-01\n"));
        Assert.Equal("0:2024-01-31", await SendAsync("outcomes", "id,y,outcome_at\na,0,2024-01-25\n"));
    }

    [Fact]
    public async Task A_declined_loan_is_neither_lost_nor_repaid_for_having_no_event()
    {
        var api = await Services.DeploymentAsync(engine, new { horizonDays = 30, feedback = "selective" });

        (
            await api.UploadAsync(
                "history?event=0&as-of=2024-06-01",
                "id,h,b,y,action,decided_at\na,low,0.3,,0,2024-01-01\nb,low,0.9,,1,2024-01-01\n"
            )
        ).Is(200);

        Assert.Equal("0.3: 0.9:1", await api.StoredAsync());
        Assert.Null((await api.CaseAsync("a"))["lostAt"]);
    }

    [Fact]
    public async Task Losses_give_one_rule_however_they_arrive_and_after_days_a_restart_and_an_export()
    {
        using var store = new Store(engine);
        var registry = new Registry(Leaving: 0.6, MaxRows: 2);
        var clock = new FakeTimeProvider(new DateTimeOffset(2023, 1, 2, 12, 0, 0, TimeSpan.Zero));
        var rows = registry.Sample(300, seed: 4);
        var whole = Registry.Csv(rows);
        var pending = Registry.Csv(rows.Select(row => row with { IsLost = true, Days = 0 }), lostAs: "");
        List<double> thresholds;
        await using (var service = await store.HostAsync(clock))
        {
            var live = await new Api(service, "live").CreateAsync(Yearly);
            (await live.UploadAsync("history?subject=patient", pending)).Is(200);
            foreach (var (id, row) in rows.Index().OrderBy(each => each.Item.Decided.AddDays(each.Item.Days)))
            {
                var at = row.Decided.AddDays(row.Days);
                while (at > DateOnly.FromDateTime(clock.GetUtcNow().Date))
                    clock.Advance(TimeSpan.FromDays(100));
                (
                    await (
                        row.IsLost
                            ? live.LoseAsync($"{id}", $"{at:O}")
                            : live.FeedbackAsync($"{id}", row.Y, at: $"{at:O}")
                    )
                ).Is(200);
            }

            var filed = await new Api(service, "filed").CreateAsync(Yearly);
            var copy = await new Api(service, "copy").CreateAsync(Yearly);
            (await filed.UploadAsync("history?event=1&subject=patient", whole)).Is(200);
            (await copy.UploadAsync("history", (await live.GetAsync($"{live.Path}/interactions?format=csv")).Text)).Is(
                200
            );

            var report = (await live.GetAsync($"{live.Path}/report")).Is(200);
            thresholds = await live.ThresholdsAsync();
            Assert.Equal(
                (300, rows.Count(row => row.IsLost)),
                ((int)report["subjects"], (int)report["followUp"]["lost"])
            );
            foreach (var other in new[] { filed, copy })
            {
                Assert.Equal(thresholds, await other.ThresholdsAsync());
                Assert.Equal(
                    report["followUp"].ToJsonString(),
                    (await other.GetAsync($"{other.Path}/report"))["followUp"].ToJsonString()
                );
            }
        }

        await using var again = await store.HostAsync(clock);
        Assert.Equal(thresholds, await new Api(again, "live").ThresholdsAsync());
        await store.VerifyAsync();
    }

    [Fact]
    public async Task A_learner_that_leaves_lost_cases_out_says_so_and_its_report_does_not_doubt_a_sound_model()
    {
        var api = await Services.DeploymentAsync(engine, Yearly);
        (
            await api.UploadAsync(
                "history?event=1",
                Registry.Csv(new Registry(Leaving: 0.8, LeavesEarly: false).Sample(4000, seed: 5))
            )
        ).Is(200);

        // In this registry the person guesses.
        Assert.Equal(["h_uninformative"], await api.WarningsAsync());

        (await api.PutAsync(new { learner = "pooled" })).Is(200);

        Assert.Equal(["lost_to_follow_up", "h_uninformative"], await api.WarningsAsync());
    }

    [Fact]
    public async Task A_subject_widens_the_intervals_changes_no_decision_and_is_in_no_report_or_log()
    {
        var plain = await Services.DeploymentAsync(engine, new { learner = "pooled" });
        var named = await Services.DeploymentAsync(engine, new { learner = "pooled" });
        foreach (var (id, row) in new Registry(MaxRows: 8).Sample(40, seed: 6).Index())
        {
            var first = await plain.DecideAsync($"{id}", "low", row.B);
            var second = await named.SendAsync(
                "POST",
                "/decide",
                new
                {
                    deployment = named.Name,
                    id,
                    h = "low",
                    b = row.B,
                    subject = $"secret{row.Patient}",
                }
            );
            Assert.Equal((double)first["threshold"], (double)second.Is(200)["threshold"]);
            await Task.WhenAll(plain.FeedbackAsync($"{id}", row.Y), named.FeedbackAsync($"{id}", row.Y));
        }

        static double Width(Reply report) =>
            (double)report["auc"]["model"]["high"] - (double)report["auc"]["model"]["low"];
        var report = await named.GetAsync($"{named.Path}/report");
        Assert.True(Width(report) > 1.7 * Width(await plain.GetAsync($"{plain.Path}/report")));
        Assert.Equal((40, "secret0"), ((int)report["subjects"], (string)(await named.CaseAsync("0"))["subject"]));
        Assert.DoesNotContain(
            "secret",
            report.Text
                + (await named.GetAsync($"{named.Path}/log")).Is(200).Text
                + (await named.GetAsync("/metrics")).Is(200).Text
        );
    }
}
