using System.Text.Json.Nodes;
using static Cutpoint.Tests.Support.Csv;
using static Cutpoint.Tests.Support.Replays;

namespace Cutpoint.Tests.Http;

/// <summary>A backtest, a preview, an import, a file of outcomes and the live report warn alike.</summary>
public class PlausibilityTests
{
    [Theory]
    [InlineData("rare", "levels_unused")]
    [InlineData("useless", "score_uninformative")]
    [InlineData("labels", "score_uninformative")]
    [InlineData("sampled by outcome", "rate_far_from_model")]
    public async Task The_same_rows_get_the_same_warnings_everywhere(string name, string first)
    {
        var file = SuspectFile.All[name];
        var replayed = await ReplayAsync(
            file.Text,
            [.. file.Given.SelectMany(option => new[] { $"--{option.Name}", option.Value })]
        );
        var codes = replayed["warnings"].AsArray().Select(warning => (string)warning["code"]).ToList();
        var utility =
            file.Options == ""
                ? null
                : new
                {
                    truePositive = 0,
                    falsePositive = -1,
                    falseNegative = -16,
                    trueNegative = 0,
                };
        var (whole, inTwo) = (
            await Services.DeploymentAsync(Engine.Sqlite, new { utility }),
            await Services.DeploymentAsync(Engine.Sqlite, new { utility })
        );
        var rows = file.Text.Split('\n')[1..^1];

        Assert.Equal(first, codes[0]);
        Assert.Equal(codes, CodesOf(await whole.UploadAsync("history?dry-run=true", file.Text)));
        Assert.Equal(codes, CodesOf(await whole.UploadAsync("history", file.Text)));
        Assert.Equal(codes, await whole.WarningsAsync());
        Assert.Equal(
            replayed["auc"].ToJsonString(),
            (await whole.GetAsync($"{whole.Path}/report"))["auc"].ToJsonString()
        );

        await inTwo.UploadAsync(
            "history",
            "id,h,b,y\n" + string.Concat(rows.Select((row, id) => $"{id},{row[..^1]}\n"))
        );
        var outcomes = await inTwo.UploadAsync(
            "outcomes",
            "id,y\n" + string.Concat(rows.Select((row, id) => $"{id},{row[^1]}\n"))
        );
        Assert.Equal(codes.Except(["levels_unused", "h_uninformative"]), CodesOf(outcomes));
    }

    [Fact]
    public async Task Drift_in_a_file_is_told_by_its_backtest_and_its_import_as_by_its_deployment()
    {
        var text = Dated(Worlds.Drifting[0].SampleByDate(3000, seed: 1));
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { horizonDays = Worlds.HorizonDays });
        static string Change(JsonNode result) =>
            ((string)result["warnings"].AsArray().Single(warning => (string)warning["code"] == "drift")["message"])
                .Split(". ")[0]
                .TrimEnd('.');

        var replayed = await ReplayAsync(text, "--horizon-days", $"{Worlds.HorizonDays}");
        var imported = await api.UploadAsync("history", text);

        Assert.Equal(Change(replayed), Change(imported.Json));
        Assert.Equal(Change(replayed), Change((await api.GetAsync($"{api.Path}/report")).Json));
    }

    [Fact]
    public async Task Early_deaths_alone_are_no_reason_for_doubt_under_a_horizon()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { horizonDays = 90, outcomeAtHorizon = 0 });
        var cases = RareWorlds.At(0.2).Sample(600, seed: 6);
        var (old, young) = (DateTime.UtcNow.AddDays(-200), DateTime.UtcNow.AddDays(-10));
        string Rows(string prefix, DateTime day, bool hasDeaths) =>
            "id,h,b,y,decided_at\n"
            + string.Concat(
                cases.Select(
                    (row, id) => $"{prefix}{id},low,{row.B},{(row.Y && hasDeaths ? "1" : "")},{day:yyyy-MM-dd}\n"
                )
            );

        Assert.Empty(CodesOf(await api.UploadAsync("history?new-cases=true", Rows("old", old, hasDeaths: true))));
        Assert.Empty(CodesOf(await api.UploadAsync("history?new-cases=true", Rows("young", young, hasDeaths: true))));
        (await api.UploadAsync("history?new-cases=true", Rows("open", young, hasDeaths: false))).Is(200);
        Assert.Empty(
            CodesOf(
                await api.UploadAsync(
                    "outcomes",
                    "id,y\n" + string.Concat(cases.Select((row, id) => row.Y ? $"open{id},1\n" : ""))
                )
            )
        );
    }

    [Fact]
    public async Task Declined_loans_are_pending_or_known_only_if_the_user_says_so()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { feedback = "selective" });

        (await api.UploadAsync("history?skip-invalid=true", SuspectFile.Declined)).IsProblem(
            400,
            "ambiguous_outcome",
            "unacted"
        );
        (await api.UploadAsync("history?unacted=maybe", SuspectFile.Declined)).IsProblem(
            400,
            "invalid_value",
            "unacted"
        );
        (await api.UploadAsync("history?unacted=pending", "h,b,y\nlow,0.5,1\n")).IsProblem(
            400,
            "missing_column",
            "action"
        );
        Assert.Equal(
            (800, 800, 0, 0, 0),
            (await api.UploadAsync("history?unacted=known&dry-run=true", SuspectFile.Declined)).Tally()
        );
        Assert.Equal(
            (800, 600, 200, 0, 0),
            (await api.UploadAsync("history?unacted=pending", SuspectFile.Declined)).Tally()
        );
    }

    [Fact]
    public async Task An_empty_deployment_gets_levels_for_any_base_rate_and_keeps_them()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { fitLevels = true });
        var plain = await Services.DeploymentAsync(Engine.Sqlite);

        Assert.Equal("0.073% to 0.2%", (string)(await api.DecideAsync("a", 0.001, 0.5))["level"]);
        Assert.Equal(21, (await api.PutAsync(new { fitLevels = true })).Is(200)["levels"].AsArray().Count);
        (await plain.PutAsync(new { fitLevels = true })).IsProblem(409, "levels_fixed", "fitLevels");
        (await (api with { Name = "both" }).PutAsync(new { fitLevels = true, edges = new[] { 0.5 } })).IsProblem(
            400,
            "invalid_value",
            "fitLevels"
        );
    }

    [Theory]
    [InlineData("\"learner\":\"adaptive\"")]
    [InlineData("\"horizonDays\":30")]
    [InlineData("\"horizonDays\":0,\"startFrom\":\"clinic\"")]
    public async Task Only_fitted_levels_get_the_revision_of_adaptive_that_is_made_for_them(string choice)
    {
        foreach (var (fitLevels, revision) in new[] { ("true", 4), ("false", 3) })
        {
            var api = await Services.DeploymentAsync(
                Engine.Sqlite,
                JsonNode.Parse($"{{{choice},\"fitLevels\":{fitLevels}}}")
            );

            var changed = (await api.PutAsync(new { description = "A ward" })).Is(200);

            Assert.Equal(("adaptive", revision), ((string)changed["learner"], (int)changed["learnerRevision"]));
        }
    }

    [Fact]
    public async Task An_import_fits_its_levels_without_the_outcomes_and_can_be_repeated()
    {
        using var store = new Store(Engine.Sqlite);
        var cases = RareWorlds.At(0.02).Sample(500, seed: 1);
        var files = new[]
        {
            ("first", cases),
            ("first", cases),
            ("second", cases.ConvertAll(row => row with { Y = !row.Y })),
        };
        foreach (var (name, rows) in files)
        {
            (
                await store.RunAsync(
                    "import",
                    store.Write("cases.csv", SuspectFile.Of(rows)),
                    "--fit-levels",
                    "--deployment",
                    name
                )
            ).Succeeded();
        }

        await using var service = await store.HostAsync();
        var both = await new Api(service).GetAllAsync(["/deployments/first", "/deployments/second"]);
        var edges = Assert.Single(both.Select(each => each.Value["edges"].ToJsonString()).Distinct());
        Assert.Equal(13, edges.Split(',').Length);
    }
}
