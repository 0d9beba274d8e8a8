namespace Cutpoint.Tests.Http;

public class SqliteInteractionTests() : InteractionTests(Engine.Sqlite);

public class PostgresInteractionTests() : InteractionTests(Engine.Postgres);

public abstract class InteractionTests(Engine engine)
{
    [Fact]
    public async Task The_record_is_paged_and_filtered()
    {
        var api = await Services.DeploymentAsync(engine);
        foreach (var id in new[] { "e", "d", "c", "b", "a" })
            await api.DecideAsync(id, id is "d" or "b" ? "low" : "high", 0.5);
        await api.FeedbackAsync("c", 1);
        var time = (await api.GetAsync($"{api.Path}/interactions/c"))["createdAt"];

        async Task<string> IdsAsync(string query) =>
            string.Concat((await api.InteractionsAsync($"limit=2&{query}")).Select(row => (string)row["id"]));
        Assert.Equal("edcba", await IdsAsync(""));
        Assert.Equal("abcde", await IdsAsync("newestFirst=true"));
        Assert.Equal("db", await IdsAsync("level=LOW"));
        Assert.Equal("edba", await IdsAsync("pending=true"));
        Assert.Equal("c", await IdsAsync("pending=false"));
        Assert.Equal("cba", await IdsAsync($"from={time}"));
        Assert.Equal("ed", await IdsAsync($"to={time}"));
    }

    [Fact]
    public async Task Any_id_stays_text_and_is_found_by_its_path()
    {
        var api = await Services.DeploymentAsync(engine);
        string[] ids =
        [
            "a/b",
            "a%2Fb",
            "100%",
            "x?y#z",
            "'; DROP TABLE log; --",
            "Ärztin 😀",
            "A",
            "a",
            " a",
            new('é', 128),
        ];
        foreach (var id in ids)
            await api.TeachAsync(id, "low", 0.5, 1);

        foreach (var id in ids)
        {
            var path = $"{api.Path}/interactions/{Uri.EscapeDataString(id)}";
            Assert.Equal(id, (string)(await api.GetAsync(path)).Is(200)["id"]);
            Assert.Equal(id, (string)(await api.SendAsync("DELETE", $"{path}/outcome")).Is(200)["id"]);
        }

        Assert.Equal(0, await api.OutcomesAsync());
    }

    [Fact]
    public async Task An_export_stops_at_its_limit()
    {
        var api = await Services.DeploymentAsync(engine);
        foreach (var id in new[] { "a", "b", "c" })
            await api.DecideAsync(id, "low", 0.5);

        var csv = (await api.GetAsync($"{api.Path}/interactions?format=csv&limit=2")).Is(200);

        Assert.Equal(["id", "a", "b", ""], csv.Text.Split("\r\n").Select(line => line.Split(',')[0]));
    }

    [Fact]
    public async Task The_export_keeps_formulas_as_text()
    {
        var api = await Services.DeploymentAsync(engine);
        foreach (var id in new[] { "=1+1", "+1", "-1", "@x", "plain, with comma" })
            await api.DecideAsync(id, "low", 0.000001);

        var csv = await api.SendAsync("GET", $"{api.Path}/interactions", null, ("Accept", "text/csv"));

        Assert.Equal(
            ["id", "'=1+1", "'+1", "'-1", "'@x", "\"plain", ""],
            csv.Text.Split("\r\n").Select(line => line.Split(',')[0])
        );
        Assert.Contains("'=1+1,low,0.000001,,", csv.Text);
    }
}
