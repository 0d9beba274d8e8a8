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
    public async Task It_warns_when_recent_decisions_earn_clearly_less()
    {
        var api = await Services.DeploymentAsync(engine);
        async Task<IEnumerable<string>> WarningsAfterAsync(int from, int count, int y)
        {
            for (var i = from; i < from + count; i++)
                await api.TeachAsync($"c{i}", "high", 0.9, i % 10 == 0 ? 1 - y : y);
            return (await api.GetAsync($"{api.Path}/report"))["warnings"]
                .AsArray()
                .Select(warning => (string)warning["code"]);
        }

        Assert.Empty(await WarningsAfterAsync(0, 260, 1));
        Assert.Equal(["drift"], await WarningsAfterAsync(260, 60, 0));
    }
}
