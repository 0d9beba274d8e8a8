using System.Security.Cryptography;
using System.Text;

namespace Cutpoint.Tests.Http;

public sealed class SqliteUndoTests() : UndoTests(Engine.Sqlite);

public sealed class PostgresUndoTests() : UndoTests(Engine.Postgres);

/// <summary>Looking before an import, the list of imports, and undoing one.</summary>
public abstract class UndoTests(Engine engine)
{
    private const string Past = "id,h,b,y,action,outcome_at\na,low,0.1,0,0,2024-01-31\nb,low,0.2,,,\n";

    [Theory]
    [InlineData(
        "history",
        "id,h,b,y\na,low,0.1,0\nb,low,0.2,1\nb,low,0.2,1\nc,low,0.3,1\nc,low,0.3,1\nd,low,0.4,\n",
        200
    )]
    [InlineData("history", "id,h,b,y\nc,low,0.3,1\nc,low,0.3,0\n", 409)]
    [InlineData("history", "id,h,b,y\nb,low,0.2,1\nb,low,0.2,0\n", 409)]
    [InlineData("outcomes", "id,y\na,0\nb,1\nb,1\nc,\n", 200)]
    [InlineData("outcomes", "id,y\nb,1\nb,0\n", 409)]
    [InlineData("outcomes", "id,y\nb,1\nc,0\n", 404)]
    public async Task A_dry_run_says_what_the_import_will_and_stores_nothing(string route, string file, int status)
    {
        var api = await Services.DeploymentAsync(engine);
        (await api.UploadAsync("history", Past)).Is(200);

        var dry = (await api.UploadAsync($"{route}?dry-run=true", file)).Is(status);

        Assert.Equal(("0.1:0 0.2:", 1), (await api.StoredAsync(), (int)(await api.PolicyAsync())["policyVersion"]));
        var real = (await api.UploadAsync(route, file)).Is(status);
        if (status == 200)
            Assert.Equal((real.Tally(), true, false), (dry.Tally(), (bool)dry["dryRun"], (bool)real["dryRun"]));
        else
            Assert.Equal(real.Text, dry.Text);
    }

    [Fact]
    public async Task The_list_has_each_files_name_hash_options_and_counts()
    {
        var api = await Services.DeploymentAsync(engine);
        var packed = Packed.Gzip(Encoding.UTF8.GetBytes(Past));
        using var form = new MultipartFormDataContent { { new ByteArrayContent(packed), "file", "März.csv.gz" } };
        (await api.SendAsync("POST", $"{api.Path}/history?positive=1", form)).Is(200);
        (await api.UploadAsync("history", Past)).Is(200);
        (await api.UploadAsync("outcomes?file-name=april.csv", "id,y\nb,1\n")).Is(200);

        var newest = (await api.GetAsync($"{api.Path}/imports?limit=1")).Is(200);
        var rest = (await api.GetAsync($"{api.Path}/imports?before={newest["nextBefore"]}")).Is(200);

        var first = Assert.Single(rest["items"].AsArray());
        Assert.Equal(
            ("outcomes", "april.csv"),
            ((string)newest["items"][0]["kind"], (string)newest["items"][0]["fileName"])
        );
        Assert.Equal(
            (1, "März.csv.gz", Convert.ToHexStringLower(SHA256.HashData(packed)), """{"positive":"1"}""", 1),
            (
                (int)first["policyVersion"],
                (string)first["fileName"],
                (string)first["sha256"],
                first["options"].ToJsonString(),
                (int)first["counts"]["pending"]
            )
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public async Task After_an_undo_old_decisions_verify_and_the_mended_file_counts_as_if_it_were_the_first(
        int horizonDays
    )
    {
        using var store = new Store(engine);
        await using var service = await store.HostAsync();
        var api = await new Api(service, "mended").CreateAsync(new { horizonDays, learner = "pooled" });
        var clean = await new Api(service, "clean").CreateAsync(new { horizonDays, learner = "pooled" });
        var file = Csv.History(4500).Replace("\n", ",2024-01-31\n").Replace("y,2024-01-31", "y,decided_at");
        var wrong = (await api.UploadAsync("history?positive=0", file)).Is(200);
        var thresholds = await api.ThresholdsAsync();
        await api.TeachAsync("live", "low", 0.5, 1);
        await clean.TeachAsync("live", "low", 0.5, 1);

        var undone = (await api.SendAsync("DELETE", $"{api.Path}/imports/{wrong["policyVersion"]}")).Is(200);
        var again = (await api.SendAsync("DELETE", $"{api.Path}/imports/{wrong["policyVersion"]}")).Is(200);

        Assert.Equal((4500, 3, 3), ((int)undone["cases"], (int)undone["policyVersion"], (int)again["policyVersion"]));
        Assert.Equal("0.5:1", await api.StoredAsync());
        Assert.Equal(thresholds, await api.ThresholdsAsync("&version=1"));
        Assert.Equal(
            """{"undone":1,"reason":null}""",
            (await api.GetAsync($"{api.Path}/log?after=2"))["items"][0]["detail"].ToJsonString()
        );
        (await api.UploadAsync("history", file)).Is(200);
        (await clean.UploadAsync("history", file)).Is(200);
        Assert.Equal(await clean.ThresholdsAsync(), await api.ThresholdsAsync());
        await store.VerifyAsync();
    }

    [Fact]
    public async Task Undoing_outcomes_gives_each_case_back_what_it_had()
    {
        using var store = new Store(engine);
        await using var service = await store.HostAsync();
        var api = new Api(service);
        (
            await api.UploadAsync(
                "history",
                Past + string.Concat(Enumerable.Range(0, 2500).Select(id => $"{id},low,0.5,\n"))
            )
        ).Is(200);
        await api.TeachAsync("live", "low", 0.3, 1);
        var before = (await api.GetAsync($"{api.Path}/interactions?format=csv")).Text;
        var outcomes =
            "id,y,action\na,1,1\nb,1,\nb,0,1\nlive,0,\n"
            + string.Concat(Enumerable.Range(0, 2500).Select(id => $"{id},0,\n"));
        var wrong = (await api.UploadAsync("outcomes?correct=true", outcomes)).Is(200);

        var undone = (await api.SendAsync("DELETE", $"{api.Path}/imports/{wrong["policyVersion"]}")).Is(200);

        Assert.Equal((0, 2504), ((int)undone["cases"], (int)undone["outcomes"]));
        Assert.Equal(before, (await api.GetAsync($"{api.Path}/interactions?format=csv")).Text);
        Assert.Equal(2, await api.OutcomesAsync());
        Assert.Equal((1, 1, 0, 0, 0), (await api.UploadAsync("history", "id,h,b,y\nb,low,0.2,1\n")).Tally());
        await store.VerifyAsync();
    }

    [Fact]
    public async Task An_outcome_that_feedback_has_repeated_outlasts_the_undoing_of_its_file()
    {
        using var store = new Store(engine);
        await using var service = await store.HostAsync();
        var api = new Api(service);
        (await api.UploadAsync("history", "id,h,b,y\na,low,0.1,\nb,low,0.2,\nc,low,0.3,0\n")).Is(200);
        (await api.FeedbackAsync("c", false)).Is(200);
        var wrong = (await api.UploadAsync("outcomes?correct=true", "id,y\na,1\nb,1\nc,1\n")).Is(200);
        var repeat = (await api.FeedbackAsync("a", true)).Is(200);

        var undone = (await api.SendAsync("DELETE", $"{api.Path}/imports/{wrong["policyVersion"]}")).Is(200);

        Assert.Equal((true, 2), ((bool)repeat["duplicate"], (int)repeat["policyVersion"]));
        Assert.Equal((2, "0.1:1 0.2: 0.3:0"), ((int)undone["outcomes"], await api.StoredAsync()));
        await store.VerifyAsync();
    }

    [Fact]
    public async Task A_case_whose_outcome_feedback_has_repeated_is_removed_only_by_force()
    {
        var api = await Services.DeploymentAsync(engine);
        (await api.UploadAsync("history", Past)).Is(200);
        (await api.FeedbackAsync("a", false)).Is(200);

        (await api.SendAsync("DELETE", $"{api.Path}/imports/1")).IsProblem(409, "has_later_outcomes");
        (await api.SendAsync("DELETE", $"{api.Path}/imports/1?force=true")).Is(200);
        Assert.Equal("", await api.StoredAsync());
    }

    [Fact]
    public async Task Later_reports_are_lost_only_by_force_and_an_undone_outcome_never_comes_back()
    {
        var api = await Services.DeploymentAsync(engine);
        Task<Reply> UndoAsync(string version) => api.SendAsync("DELETE", $"{api.Path}/imports/{version}");
        (await api.UploadAsync("history", Past)).Is(200);
        (await api.UploadAsync("outcomes", "id,y\nb,1\n")).Is(200);
        (await api.UploadAsync("outcomes?correct=true", "id,y\nb,0\n")).Is(200);

        (await UndoAsync("1")).IsProblem(409, "has_later_outcomes");
        (await UndoAsync("2")).IsProblem(409, "has_later_outcomes");
        (await UndoAsync("0")).IsProblem(404, "unknown_import");
        (await UndoAsync("2?force=true")).Is(200);
        Assert.Equal("0.1:0 0.2:0", await api.StoredAsync());
        (await UndoAsync("3")).Is(200);
        Assert.Equal("0.1:0 0.2:", await api.StoredAsync());

        (await api.SendAsync("PUT", $"{api.Path}/pin", new { version = 1 })).Is(200);
        Assert.Contains("pinned version 1", (string)(await UndoAsync("1")).Is(200)["notes"][0]);
        Assert.Equal("", await api.StoredAsync());
    }
}
