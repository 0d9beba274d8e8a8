namespace Cutpoint.Tests.Http;

public class SqliteDeploymentTests() : DeploymentTests(Engine.Sqlite);

public class PostgresDeploymentTests() : DeploymentTests(Engine.Postgres);

public abstract class DeploymentTests(Engine engine)
{
    [Fact]
    public async Task The_default_deployment_is_there_and_every_route_falls_back_to_it()
    {
        var api = new Api(await Services.ServiceAsync(engine));

        Assert.Equal(
            "default",
            (string)(await api.SendAsync("POST", "/decide", new { h = "low", b = 0.1 }))["deployment"]
        );
        Assert.Equal("default", (string)(await api.GetAsync("/policy"))["deployment"]);
        Assert.Equal("[0.25,0.5,0.75]", (await api.GetAsync("/deployments/DEFAULT"))["edges"].ToJsonString());
        Assert.Contains((await api.GetAsync("/deployments"))["items"].AsArray(), item =>
            (string)item["name"] == "default"
        );
    }

    [Fact]
    public async Task A_new_utility_applies_at_once_to_the_same_counts_and_the_rest_keeps_its_value()
    {
        var api = await Services.DeploymentAsync(engine, new { levels = new[] { "4", "5" } });
        await api.TeachAsync("a", 4, 0.6, 1);
        await api.TeachAsync("b", "4", 0.6, 1);
        await api.TeachAsync("c", 4, 0.6, 0);
        Assert.Equal([0.5, 0.5], await api.ThresholdsAsync());

        var changed = (await api.PutAsync(new { utility = new { falsePositive = -7 } })).Is(200);
        var same = (await api.PutAsync(new { levels = new[] { "4", "5" }, utility = new { falsePositive = -7.0 } })).Is(
            200
        );

        Assert.Equal([0.8, 0.8], await api.ThresholdsAsync());
        Assert.Equal((4, changed.Text), ((int)changed["policyVersion"], same.Text));
        Assert.Equal([0.5, 0.5], await api.ThresholdsAsync("&version=3"));
        (await api.PutAsync(new { levels = new[] { "5", "4" } })).IsProblem(409, "levels_fixed", "levels");
        (await api.PutAsync(new { edges = new[] { 0.5 } })).IsProblem(409, "levels_fixed", "edges");
    }

    [Fact]
    public async Task Deleting_needs_force_once_there_are_interactions_and_leaves_nothing()
    {
        var api = await Services.DeploymentAsync(engine);
        var other = await Services.DeploymentAsync(engine);
        await api.TeachAsync("a", "low", 0.7, 0);
        await other.TeachAsync("a", "low", 0.9, 0);

        (await api.SendAsync("DELETE", api.Path)).IsProblem(409, "has_interactions");
        (await api.SendAsync("DELETE", $"{api.Path}?force=true")).Is(204);
        (await api.DecideAsync("a", "low", 0.7)).IsProblem(404, "unknown_deployment", "deployment");
        await api.CreateAsync();

        Assert.Equal(
            (0, 0, 1),
            ((await api.InteractionsAsync()).Count, await api.OutcomesAsync(), (await other.InteractionsAsync()).Count)
        );
        (await api.SendAsync("DELETE", api.Path)).Is(204);
    }

    [Fact]
    public async Task Of_many_callers_one_creates_it()
    {
        var api = new Api(await Services.ServiceAsync(engine), "raced");

        var replies = await Task.WhenAll(Enumerable.Range(0, 16).Select(_ => api.PutAsync("{}")));

        Assert.Equal([201, .. Enumerable.Repeat(200, 15)], replies.Select(reply => reply.Status).OrderDescending());
    }

    [Fact]
    public async Task The_last_of_128_levels_is_rebuilt_from_the_log()
    {
        var api = await Services.DeploymentAsync(
            engine,
            new { levels = Enumerable.Range(1, 128).Select(level => $"{level}") }
        );
        await api.TeachAsync("a", 128, 1, 0);
        await api.TeachAsync("b", 1, 0, 1);

        Assert.Equal([.. Enumerable.Repeat(0.5, 127), 1], await api.ThresholdsAsync("&version=1"));
    }
}
