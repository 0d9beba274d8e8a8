namespace Cutpoint.Tests.Http;

public class SqliteHistoryTests() : HistoryTests(Engine.Sqlite);

public class PostgresHistoryTests() : HistoryTests(Engine.Postgres);

public abstract class HistoryTests(Engine engine)
{
    [Fact]
    public async Task The_same_cases_count_once_however_they_are_saved_or_sent()
    {
        var api = await Services.DeploymentAsync(engine);
        using var form = new MultipartFormDataContent
        {
            { new StringContent("H;B;Y\nhigh;70;no\nhigh;70;no\nlow;30;\n"), "file", "cases.csv" },
        };

        Assert.Equal(
            (3, 2, 1, 0, 0),
            (await api.UploadAsync("history", "h,b,y\nhigh,0.7,0\nhigh,0.7,0\nlow,0.3,\n")).Tally()
        );
        Assert.Equal((3, 0, 0, 3, 0), (await api.SendAsync("POST", $"{api.Path}/history?percent=b", form)).Tally());
        Assert.Equal(
            (3, 1, 0, 2, 0),
            (await api.UploadAsync("history", "h,b,y\nhigh,0.7,0\nhigh,0.7,0\nlow,0.3,1\n")).Tally()
        );

        Assert.Equal([0.5, 0.299999, 0.7, 0.5], await api.ThresholdsAsync());
        Assert.All(await api.InteractionsAsync(), row =>
            Assert.Equal((true, null), ((bool)row["imported"], row["decision"]))
        );
    }

    [Fact]
    public async Task The_same_file_from_many_callers_counts_once()
    {
        var api = await Services.DeploymentAsync(engine);

        var replies = await Task.WhenAll(
            Enumerable.Range(0, 5).Select(_ => api.UploadAsync("history", Csv.History(3000)))
        );

        Assert.Equal((3000, 3000), (replies.Sum(reply => (int)reply.Is(200)["learned"]), await api.OutcomesAsync()));
    }

    [Theory]
    [InlineData("x,low,85,1", 400, "wrong_scale")]
    [InlineData("live,low,0.6,1", 409, "id_conflict")]
    [InlineData("live,low,0.5,0", 409, "outcome_conflict")]
    [InlineData("0,low,0.5,1", 409, "id_conflict")]
    public async Task A_fault_in_the_last_row_stores_nothing(string last, int status, string code)
    {
        var api = await Services.DeploymentAsync(engine);
        await api.TeachAsync("live", "low", 0.5, 1);

        var reply = (await api.UploadAsync("history", Csv.History(4500) + last)).IsProblem(status, code);

        Assert.StartsWith("Row 4502", (string)reply["detail"]);
        Assert.Equal((1, 1), ((await api.InteractionsAsync()).Count, (int)(await api.PolicyAsync())["policyVersion"]));
        (await api.DecideAsync("0", "low", 0.5)).Is(200);
    }

    [Fact]
    public async Task An_import_changes_no_setting_and_needs_its_deployment()
    {
        var api = await Services.DeploymentAsync(engine);

        (await api.UploadAsync("history?utility=1,-4,0,0", Csv.History(1))).IsProblem(409, "settings_differ");
        (await api.UploadAsync("history?levels=a,b", Csv.History(1))).IsProblem(409, "levels_fixed");
        (await (api with { Name = "absent" }).UploadAsync("history", Csv.History(1))).IsProblem(
            404,
            "unknown_deployment"
        );
        Assert.Equal(
            (2, 1, 0, 0, 1),
            (await api.UploadAsync("history?utility=1,-1,-1,1&skip-invalid=true", Csv.History(1) + "x,y,z,1")).Tally()
        );
    }

    [Fact]
    public async Task A_file_of_outcomes_is_all_or_nothing_and_counts_once()
    {
        var api = await Services.DeploymentAsync(engine);
        foreach (var id in new[] { "a", "b", "c" })
            await api.DecideAsync(id, "low", 0.7);

        (await api.UploadAsync("outcomes", "id,y\na,1\nabsent,1\n")).IsProblem(404, "unknown_id");
        Assert.Equal(0, await api.OutcomesAsync());
        Assert.Equal((3, 2, 1, 0, 0), (await api.UploadAsync("outcomes", "id,y\na,1\nb,1\nc,NA\n")).Tally());
        Assert.Equal(
            (3, 0, 0, 2, 1),
            (await api.UploadAsync("outcomes?skip-invalid=true", "id,y\na,1\nb,1\nabsent,1\n")).Tally()
        );
        (await api.UploadAsync("outcomes", "id,y\nc,0\na,0\n")).IsProblem(409, "outcome_conflict");
        Assert.Equal((2, 2, 0, 0, 0), (await api.UploadAsync("outcomes?correct=true", "id,y\nc,0\na,0\n")).Tally());
        Assert.Equal((3, 0.7), (await api.OutcomesAsync(), (await api.ThresholdsAsync())[1]));
    }

    [Fact]
    public async Task A_log_longer_than_one_read_gives_the_same_policy_when_rebuilt()
    {
        var api = await Services.DeploymentAsync(engine);
        var history = Csv.History(45_000);
        await api.UploadAsync("history", history.Replace(",0\n", ",\n").Replace(",1\n", ",\n"));
        await api.UploadAsync("outcomes", history);
        var live = await api.PolicyAsync();

        await api.TeachAsync("later", "low", 0.5, 1);

        Assert.Equal(45_001, (int)live["policyVersion"]);
        Assert.Equal(live.Text, (await api.PolicyAsync("&version=45001")).Text);
    }

    [Fact]
    public async Task An_export_imports_again_to_the_same_policy_and_ids()
    {
        var settings = new { levels = new[] { "1", "-low", "=A1", "0" }, edges = new[] { 0.25, 0.5, 0.75 } };
        var source = await Services.DeploymentAsync(engine, settings);
        var copy = await Services.DeploymentAsync(engine, settings);
        await source.UploadAsync("history", Csv.History(2500));
        foreach (var (index, id) in new[] { "=1+1", "'quoted", " spaced ", "a,\"b\"", "-1", "@é" }.Index())
            await source.TeachAsync(id, settings.levels[index % 4], 0.000001 * index, index % 2);
        await source.FeedbackAsync("7", 1, correct: true);
        await source.SendAsync("DELETE", $"{source.Path}/interactions/8/outcome");
        var export = (await source.GetAsync($"{source.Path}/interactions?format=csv")).Text;

        Assert.Equal((2506, 2505, 1, 0, 0), (await copy.UploadAsync("history", export)).Tally());
        Assert.Equal((2506, 0, 0, 2506, 0), (await source.UploadAsync("history", export)).Tally());

        Assert.Equal(
            (await source.PolicyAsync())["levels"].ToJsonString(),
            (await copy.PolicyAsync())["levels"].ToJsonString()
        );
        Assert.Equal(
            (await source.InteractionsAsync()).Select(row => $"{row["id"]} {row["level"]} {row["y"]}").Order(),
            (await copy.InteractionsAsync()).Select(row => $"{row["id"]} {row["level"]} {row["y"]}").Order()
        );
    }
}
