namespace Cutpoint.Tests.Http;

public class SqliteReportTests() : ReportTests(Engine.Sqlite);

public class PostgresReportTests() : ReportTests(Engine.Postgres);

public abstract class ReportTests(Engine engine)
{
    [Fact]
    public async Task An_empty_deployment_has_a_report_with_no_figures()
    {
        var api = await Services.DeploymentAsync(engine);

        var report = (await api.GetAsync($"{api.Path}/report")).Is(200);

        Assert.Equal(
            (0, null, null, null),
            (
                (int)report["interactions"],
                report["alignment"]["mae"],
                report["calibration"]["brierScore"],
                report["performance"]["againstModel"]
            )
        );
    }

    [Fact]
    public async Task It_scores_the_decisions_really_made_against_the_model_and_the_people()
    {
        var api = await Services.DeploymentAsync(engine);
        await api.UploadAsync("history", "h,b,y\nlow,0.1,0\n");
        await api.TeachAsync("wrong with the model", "high", 0.7, 0);
        await api.DecideAsync("right against both", "high", 0.7);
        await api.FeedbackAsync("right against both", 0, action: 1);
        await api.DecideAsync("pending", "high", 0.7);

        var report = await api.GetAsync($"{api.Path}/report");

        var model = report["performance"]["againstModel"];
        var people = report["performance"]["againstPeople"];
        Assert.Equal(
            (4, 1, 3, 1),
            ((int)report["interactions"], (int)report["imported"], (int)report["outcomes"], (int)report["pending"])
        );
        Assert.Equal((2, 0.0, -1.0), ((int)model["cases"], (double)model["decisions"], (double)model["other"]));
        Assert.Equal((1, 1.0, -1.0), ((int)people["cases"], (double)people["decisions"], (double)people["other"]));
        Assert.Equal(0.33, (double)report["calibration"]["brierScore"], 9);
        Assert.Equal(0.5, (double)report["calibration"]["meanError"], 9);
    }

    [Fact]
    public async Task Drift_is_a_change_in_the_outcomes_of_like_cases_and_not_harder_cases()
    {
        var api = await Services.DeploymentAsync(engine);
        async Task<List<string>> WarningsAfterAsync(int from, int count, double b, int zerosInTen)
        {
            for (var i = from; i < from + count; i++)
                await api.TeachAsync($"c{i}", "high", b, i % 10 < zerosInTen ? 0 : 1);
            return await api.WarningsAsync();
        }

        // The control is a calibrated model with two scores.
        for (var from = 0; from < 180; from += 20)
        {
            await WarningsAfterAsync(from, 10, b: 0.9, zerosInTen: 1);
            await WarningsAfterAsync(from + 10, 10, b: 0.8, zerosInTen: 2);
        }

        Assert.Empty(await WarningsAfterAsync(180, 20, b: 0.9, zerosInTen: 1));
        Assert.Equal(["inputs_shifted"], await WarningsAfterAsync(200, 60, b: 0.6, zerosInTen: 4));
        Assert.Contains("drift", await WarningsAfterAsync(260, 60, b: 0.9, zerosInTen: 9));
    }

    [Fact]
    public async Task An_inverted_feed_after_an_import_gets_both_warnings_until_learn_from_leaves_the_import_behind()
    {
        var api = await Services.DeploymentAsync(engine, new { learner = "pooled" });
        var yesterday = DateOnly.FromDateTime(DateTime.UtcNow).AddDays(-1);
        var book = Books.Simulated(yesterday.AddDays(-200), days: 150, perDay: 20, horizonDays: 0);
        (await api.UploadAsync("history", Csv.Dated(book))).Is(200);
        (await api.SendAsync("PUT", $"{api.Path}/pin", new { version = 1 })).Is(200);

        await Task.WhenAll(
            book.Cases[..300]
                .Select(
                    (past, row) =>
                        api.TeachAsync(
                            $"live-{row}",
                            book.Levels.Names[past.Case.Level],
                            1 - (past.Case.B / 1e6),
                            past.Case.Y ? 1 : 0
                        )
                )
        );

        var messages = (await api.GetAsync($"{api.Path}/report"))["warnings"]
            .AsArray()
            .ToLookup(warning => (string)warning["code"], warning => (string)warning["message"]);
        Assert.Matches(
            "Since about .* or fall with it.* The pinned rule now loses about [0-9,]+ in utility per 1,000 cases",
            Assert.Single(messages["drift"])
        );
        Assert.Contains("1 − b", Assert.Single(messages["inputs_shifted"]));
        (await api.PutAsync(new { learnFrom = $"{yesterday:O}" })).Is(200);
        Assert.DoesNotContain(await api.WarningsAsync(), code => code is "drift" or "inputs_shifted");
        (await api.PutAsync(new { learnFrom = $"{yesterday.AddDays(30):O}" })).IsProblem(
            400,
            "invalid_value",
            "learnFrom"
        );
    }

    [Fact]
    public async Task A_period_has_the_cases_decided_in_it_month_by_month()
    {
        const string History = """
            h,b,y,action,decided_at
            low,0.1,0,0,2023-12-31T23:59:59Z
            low,0.2,1,0,2024-01-01
            high,0.7,,1,2024-01-31
            high,0.6,0,,2024-02-29
            high,0.9,1,1,2024-03-01
            """;
        var api = await Services.DeploymentAsync(engine, new { horizonDays = 10, outcomeAtHorizon = 1 });
        (await api.UploadAsync("history", History)).Is(200);
        await api.TeachAsync("young", "high", 0.9, 0);

        var report = (await api.GetAsync($"{api.Path}/report?from=2024-01-01&to=2024-03-01")).Is(200);

        Assert.Equal(
            """[{"month":"2024-01-01","cases":2,"shareActedOn":0.5,"outcomes":2,"expected":0.9,"observed":2},"""
                + """{"month":"2024-02-01","cases":1,"shareActedOn":null,"outcomes":1,"expected":0.6,"observed":0}]""",
            report["months"].ToJsonString()
        );
        Assert.Equal((3, 3), ((int)report["interactions"], (int)report["outcomes"]));
        Assert.Equal((0.64 + 0.09 + 0.36) / 3, (double)report["calibration"]["brierScore"], 9);
        var recent = await api.GetAsync($"{api.Path}/report?from=2024-03-02");
        Assert.Equal(
            (1, 0, null),
            ((int)recent["interactions"], (int)recent["months"][0]["outcomes"], recent["performance"]["againstModel"])
        );
        (await api.GetAsync($"{api.Path}/report?from=2024-01-01&to=2024-01-01")).IsProblem(400, "invalid_value", "to");
        (await api.GetAsync($"{api.Path}/report?from=January")).IsProblem(400, "invalid_value", "from");
    }
}
