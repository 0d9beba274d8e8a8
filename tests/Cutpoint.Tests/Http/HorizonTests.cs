namespace Cutpoint.Tests.Http;

public class SqliteHorizonTests() : HorizonTests(Engine.Sqlite);

public class PostgresHorizonTests() : HorizonTests(Engine.Postgres);

/// <summary>On the real clock, with cases that files date in the past.</summary>
public abstract class HorizonTests(Engine engine)
{
    private const string Header = "id,h,b,y,action,decided_at,outcome_at\n";

    private static DateOnly Today => DateOnly.FromDateTime(DateTime.UtcNow);

    [Fact]
    public async Task A_horizon_picks_adaptive_at_creation_only_and_each_setting_can_be_taken_away()
    {
        var created = await Services.DeploymentAsync(
            engine,
            new
            {
                horizonDays = 30,
                outcomeAtHorizon = 1,
                feedback = "selective",
            }
        );
        var older = await Services.DeploymentAsync(engine);

        Assert.Equal("adaptive", (string)(await created.PolicyAsync())["learner"]);
        Assert.Equal("threshold", (string)(await older.PutAsync(new { horizonDays = 30 })).Is(200)["learner"]);
        Assert.Equal(1, (int)(await created.PutAsync(new { horizonDays = 60 }))["outcomeAtHorizon"]);
        Assert.Null((await created.PutAsync(new { clearOutcomeAtHorizon = true })).Is(200)["outcomeAtHorizon"]);
        Assert.Null((await created.PutAsync(new { horizonDays = 0 })).Is(200)["horizonDays"]);
        Assert.Null((await created.PolicyAsync())["cases"]);
    }

    [Theory]
    [InlineData("""{"horizonDays":-1}""", "horizonDays")]
    [InlineData("""{"horizonDays":1.5}""", "horizonDays")]
    [InlineData("""{"horizonDays":99999999999}""", "horizonDays")]
    [InlineData("""{"outcomeAtHorizon":1}""", "outcomeAtHorizon")]
    [InlineData("""{"horizonDays":9,"outcomeAtHorizon":2}""", "outcomeAtHorizon")]
    [InlineData("""{"exploreAbove":60}""", "exploreAbove")]
    [InlineData("""{"learnFrom":"01/02/2024"}""", "learnFrom")]
    public async Task A_bad_setting_is_named(string settings, string field) =>
        (await (await Services.DeploymentAsync(engine)).PutAsync(settings)).IsProblem(400, "invalid_value", field);

    [Fact]
    public async Task A_waiting_learner_counts_only_mature_cases_and_follows_each_change_of_the_horizon()
    {
        var api = await Services.DeploymentAsync(engine);
        (
            await api.UploadAsync(
                "history",
                Header + Row("old", 0.6, "0", 40, 38) + Row("new", 0.9, "0", 10, 8) + Row("lost", 0.7, "", 40)
            )
        ).Is(200);
        async Task<double> ThresholdWithAsync(object settings)
        {
            (await api.PutAsync(settings)).Is(200);
            return (await api.ThresholdsAsync())[2];
        }

        Assert.Equal(0.6, await ThresholdWithAsync(new { horizonDays = 30 }));
        Assert.Equal(
            """{"mature":2,"young":1,"overdue":1,"assumed":0}""",
            (await api.PolicyAsync())["cases"].ToJsonString()
        );
        Assert.Equal(0.7, await ThresholdWithAsync(new { outcomeAtHorizon = 0 }));
        Assert.Equal(0.5, await ThresholdWithAsync(new { horizonDays = 50 }));
        Assert.Equal(0.9, await ThresholdWithAsync(new { horizonDays = 0 }));
        Assert.Equal(0.6, (await api.ThresholdsAsync("&version=2"))[2]);
    }

    [Fact]
    public async Task Silence_is_an_assumed_outcome_of_cases_acted_on_until_a_report_replaces_it()
    {
        var api = await Services.DeploymentAsync(
            engine,
            new
            {
                horizonDays = 30,
                outcomeAtHorizon = 1,
                feedback = "selective",
                learner = "pooled",
            }
        );
        (
            await api.UploadAsync(
                "history",
                Header
                    + Row("silent", 0.6, "", 40)
                    + Row("refused", 0.3, "", 40, action: "0")
                    + Row("young", 0.6, "", 5)
            )
        ).Is(200);
        async Task<(int?, bool, bool)> StateAsync(string id) =>
            await api.CaseAsync(id) is var found
                ? ((int?)found["y"], (bool)found["assumed"], (bool)found["pending"])
                : default;

        Assert.Equal((1, true, false), await StateAsync("silent"));
        Assert.Equal((null, false, true), await StateAsync("refused"));
        Assert.Equal(
            ["refused", "young"],
            (await api.InteractionsAsync("pending=true")).Select(row => (string)row["id"])
        );
        Assert.Equal(((2, 1, 0, 1), 1), (await api.AgesAsync(), await api.OutcomesAsync()));

        Assert.False((bool)(await api.FeedbackAsync("silent", 0)).Is(200)["duplicate"]);
        Assert.Equal(((0, false, false), 1), (await StateAsync("silent"), await api.OutcomesAsync()));
        Assert.Equal(0, (int)(await api.PolicyAsync())["levels"][2]["positives"]);

        (await api.SendAsync("DELETE", $"{api.Path}/interactions/silent/outcome")).Is(200);
        Assert.Equal((1, true, false), await StateAsync("silent"));
        Assert.Equal(1, (int)(await api.PolicyAsync())["levels"][2]["positives"]);
    }

    [Fact]
    public async Task An_outcome_keeps_its_date_which_lies_between_the_decision_and_now()
    {
        var api = await Services.DeploymentAsync(engine);
        (
            await api.UploadAsync(
                "history",
                Header + Row("a", 0.6, "", 40) + Row("b", 0.6, "", 40) + "undated,high,0.6,,,,\n"
            )
        ).Is(200);
        async Task<string> DateAsync(string id) => ((string)(await api.CaseAsync(id))["outcomeAt"])[..10];

        foreach (var at in new[] { Ago(41), Ago(-2), "last week", "20/01/2024" })
            (await api.FeedbackAsync("a", 1, at: at)).IsProblem(400, "invalid_value", "at");
        (await api.FeedbackAsync("a", 1, at: Ago(30))).Is(200);
        (await api.FeedbackAsync("a", 1, at: Ago(20))).Is(200);
        Assert.Equal(Ago(30), await DateAsync("a"));
        (await api.FeedbackAsync("a", 1, correct: true, at: $"{Ago(20)}T23:30:00-02:00")).Is(200);
        Assert.Equal(Ago(19), await DateAsync("a"));

        Assert.Contains("Row 2", (await api.UploadAsync("outcomes", $"id,y,outcome_at\nb,0,{Ago(50)}\n")).Is(400).Text);
        (await api.UploadAsync("outcomes", $"id,y,outcome_at\nb,0,{Ago(7)}\nundated,1,{Ago(400)}\n")).Is(200);
        Assert.Equal((Ago(7), Ago(400)), (await DateAsync("b"), await DateAsync("undated")));
    }

    [Fact]
    public async Task Only_a_horizon_makes_a_file_need_dates()
    {
        const string Muddled = "h,b,y,decided_at\nlow,0.5,1,soon\n";
        var plain = await Services.DeploymentAsync(engine);
        var waiting = await Services.DeploymentAsync(engine, new { horizonDays = 30 });

        Assert.Contains(
            "'soon' is not a date",
            (string)(await plain.UploadAsync("history", Muddled)).Is(200)["notes"][0]
        );
        (await waiting.UploadAsync("history", Muddled)).IsProblem(400, "invalid_value", "decided-at");
        (await waiting.UploadAsync("history", "h,b,y\nlow,0.5,1\n")).IsProblem(400, "missing_column", "decided-at");
        (await waiting.UploadAsync("history?horizon-days=60", Muddled)).IsProblem(409, "settings_differ");
    }

    [Fact]
    public async Task Bad_news_first_is_warned_of_until_the_horizon_is_long_enough()
    {
        var api = await Services.DeploymentAsync(engine);
        var book = Books.Simulated(Today.AddDays(-200), days: 200, perDay: 5, horizonDays: 60);

        var imported = (await api.UploadAsync("history", Csv.Dated(book, until: Today))).Is(200);

        Assert.StartsWith("Outcomes of 0 arrive sooner", (string)imported["warnings"][0]["message"]);
        Assert.Equal("outcomes_uneven", (string)(await api.PolicyAsync())["warnings"][0]["code"]);
        await api.PutAsync(new { horizonDays = 30 });
        Assert.Contains("30 days is too short", (string)(await api.PolicyAsync())["warnings"][0]["message"]);
        await api.PutAsync(new { horizonDays = 60 });
        Assert.Empty(await api.WarningsAsync());
    }

    [Fact]
    public async Task Young_cases_are_not_missing_their_outcomes()
    {
        var api = await Services.DeploymentAsync(engine);
        await Task.WhenAll(Enumerable.Range(0, 200).Select(id => api.DecideAsync($"{id}", "high", 0.9)));

        Assert.Equal(["outcomes_missing"], await api.WarningsAsync());
        await api.PutAsync(new { horizonDays = 30 });
        Assert.Empty(await api.WarningsAsync());
    }

    [Fact]
    public async Task Cases_before_learn_from_stay_on_record_and_teach_nothing()
    {
        var api = await Services.DeploymentAsync(engine);
        (
            await api.UploadAsync(
                "history",
                Header + Row("old", 0.9, "0", 40, 40) + Row("open", 0.95, "", 40) + Row("new", 0.6, "0", 10, 10)
            )
        ).Is(200);

        (await api.PutAsync(new { learnFrom = Ago(10) })).Is(200);
        (await api.FeedbackAsync("open", 0)).Is(200);

        Assert.Equal((0.6, 3), ((await api.ThresholdsAsync())[2], (await api.InteractionsAsync()).Count));
        (await api.PutAsync(new { learnFrom = "" })).Is(200);
        Assert.Equal(0.95, (await api.ThresholdsAsync())[2]);
    }

    [Theory]
    [InlineData("pooled")]
    [InlineData("adaptive")]
    public async Task No_case_at_or_below_the_floor_is_explored(string learner)
    {
        var api = await Services.DeploymentAsync(
            engine,
            new
            {
                feedback = "selective",
                learner,
                explorationRate = 1,
                exploreAbove = 0.3,
            }
        );

        Assert.Equal(0, (double)(await api.DecideAsync("at", "low", 0.3))["probability"]);
        Assert.InRange((double)(await api.DecideAsync("above", "low", 0.300001))["probability"], 0.01, 0.99);
    }

    private static string Ago(int days) => $"{Today.AddDays(-days):O}";

    private static string Row(string id, double b, string y, int decided, int? known = null, string action = "") =>
        $"{id},high,{b},{y},{action},{Ago(decided)},{(known is { } days ? Ago(days) : "")}\n";
}
