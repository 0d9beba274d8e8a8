using System.Text.Json.Nodes;

namespace Cutpoint.Tests.Http;

/// <summary>The band in which people are asked, and what is planned and reported of it.</summary>
public class AskingTests
{
    private static readonly double[] Band = [0.3, 0.7];

    [Theory]
    [InlineData("""{"askBetween":[0.7,0.3]}""", "askBetween")]
    [InlineData("""{"askBetween":[30,70]}""", "askBetween")]
    [InlineData("""{"askBetween":[0.3]}""", "askBetween")]
    [InlineData("""{"askBetween":"0.3,0.7"}""", "askBetween")]
    [InlineData("""{"askOutside":5}""", "askOutside")]
    [InlineData("""{"hOptional":false}""", "hOptional")]
    public async Task A_band_that_makes_no_sense_is_refused_by_name(string body, string field)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { askBetween = Band });

        (await api.PutAsync(body)).IsProblem(400, "invalid_value", field);

        Assert.Equal("[0.3,0.7]", (await api.GetAsync(api.Path))["askBetween"].ToJsonString());
        var cleared = (await api.PutAsync("""{"askBetween":[]}""")).Is(200);
        Assert.Equal((true, null), ((bool)cleared["hOptional"], cleared["askBetween"]));
    }

    [Fact]
    public async Task Outside_the_band_a_share_is_asked_and_always_the_same_cases()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { askBetween = Band, askOutside = 0.25 });
        async Task<bool[]> AskedAsync(string route, double b, int count) =>
            await Task.WhenAll(Enumerable.Range(0, count).Select(number => AsksAsync(api, route, $"c{number}", b)));

        var outside = await AskedAsync("/what-if", b: 0.9, count: 400);

        Assert.InRange(outside.Count(asks => asks), 55, 145);
        Assert.Equal(outside[..40], await AskedAsync("/case-links", b: 0.9, count: 40));
        Assert.All(await AskedAsync("/case-links", b: 0.7, count: 20), Assert.True);
        Assert.Empty(await api.InteractionsAsync());
    }

    [Theory]
    [InlineData("/what-if")]
    [InlineData("/case-links")]
    public async Task The_band_follows_the_stakes_and_waits_for_the_pin(string route)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { askBetween = Band, askOutside = 0 });
        var stakes = new { gain = 100, loss = 900 };

        Assert.True(await AsksAsync(api, route, "a", b: 0.9, stakes));
        Assert.False(await AsksAsync(api, route, "a", b: 0.5, stakes));

        (await api.SendAsync("PUT", $"{api.Path}/pin", new { version = 0 })).Is(200);
        (await api.PutAsync("""{"askBetween":[],"hOptional":false}""")).Is(200);
        Assert.False(await AsksAsync(api, route, "a", b: 0.9));
        var preview = (await api.GetAsync($"{api.Path}/pin/preview")).Is(200);
        Assert.Equal(
            ("[0.3,0.7]", null),
            (preview["inUse"]["askBetween"].ToJsonString(), preview["proposed"]["askBetween"])
        );
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task A_link_asks_or_advises_at_once_and_only_those_who_were_asked_count_as_silent(Engine engine)
    {
        var api = await Services.DeploymentAsync(engine, new { askBetween = Band, askOutside = 0 });
        var (far, skipped, answered) = (
            await api.LinkAsync("far", 0.9),
            await api.LinkAsync("skipped", 0.6),
            await api.LinkAsync("answered", 0.4)
        );

        (await api.SendAsync("HEAD", new Uri(far).PathAndQuery)).Is(200);
        Assert.Empty(await api.InteractionsAsync());
        Assert.All(await Task.WhenAll(Link.OpenAsync(api.Service, far), Link.OpenAsync(api.Service, far)), page =>
            Assert.Contains("Recommended:", page.Text)
        );
        Assert.DoesNotContain("60%", (await Link.OpenAsync(api.Service, skipped)).Text);
        Assert.Contains("is not given", (await Link.PostAsync(api.Service, skipped, ("skipped", "1"))).Text);
        Assert.Contains("your answer is not used", (await Link.PostAsync(api.Service, skipped, ("h", "high"))).Text);
        (await Link.PostAsync(api.Service, answered, ("h", "high"))).Is(200);

        var report = (await api.GetAsync($"{api.Path}/report")).Is(200);
        Assert.Equal("""{"decided":3,"asked":2,"answered":1,"share":0.5}""", report["answers"].ToJsonString());
        Assert.Equal("""{"cases":1,"share":1}""", report["blind"].ToJsonString());
        Assert.Equal(
            (false, null),
            ((bool?)(await api.CaseAsync("far"))["asked"], (await api.CaseAsync("skipped"))["asked"])
        );
    }

    [Fact]
    public async Task A_link_asks_after_all_and_cannot_be_skipped_once_h_is_required()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { askBetween = Band, askOutside = 0 });
        var link = await api.LinkAsync("far", 0.9);

        (await api.PutAsync("""{"askBetween":[],"hOptional":false}""")).Is(200);

        Assert.DoesNotContain("Skip", (await Link.OpenAsync(api.Service, link)).Is(200).Text);
        Assert.DoesNotContain("90%", (await Link.PostAsync(api.Service, link, ("skipped", "1"))).Is(400).Text);
        Assert.Empty(await api.InteractionsAsync());
    }

    [Fact]
    public async Task A_replay_in_a_band_keeps_most_of_the_gain_and_its_deployment_has_that_band()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = new Api(service, "pilot");
        var file = FileOf(withH: true);
        static double GainIn(JsonNode report) =>
            (double)
                report["learners"].AsArray().Single(each => (string)each["learner"] == "adaptive")["againstModel"][
                    "mean"
                ];

        var (_, whole) = await api.BacktestAsync(file, "");
        var half = whole["asking"][1];
        var (path, asked) = await api.BacktestAsync(
            file,
            $"&ask-between={half["askBetween"][0]},{half["askBetween"][1]}"
        );
        (await api.SendAsync("POST", $"{path}/deployment", new { name = api.Name })).Is(200);

        Assert.InRange(
            GainIn(asked) / GainIn(whole),
            (double)half["kept"] - 0.15,
            Math.Min(0.99, (double)half["kept"] + 0.15)
        );
        Assert.Equal(half["askBetween"].ToJsonString(), (await api.GetAsync(api.Path))["askBetween"].ToJsonString());
        Assert.Equal(3000, await api.OutcomesAsync());
    }

    [Fact]
    public async Task A_file_of_b_and_y_gets_a_plan_around_its_best_threshold_and_no_promise()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = new Api(service, "pilot");

        // The model is too high by 1 in log-odds, so its best threshold is 73%.
        var (path, report) = await api.BacktestAsync(FileOf(withH: false, shift: 1), "&h=");
        (await api.SendAsync("POST", $"{path}/deployment", new { name = api.Name })).Is(200);

        var (pilot, verdict) = (report["pilot"], report["verdict"]);
        Assert.InRange((double)pilot["threshold"], 0.68, 0.78);
        Assert.InRange((double)pilot["threshold"], (double)pilot["askBetween"][0], (double)pilot["askBetween"][1]);
        Assert.InRange((double)pilot["share"], 0.45, 0.55);
        Assert.InRange((double)report["calibration"]["intercept"]["mean"], -1.15, -0.85);
        Assert.Equal((null, false, null), (verdict["recommended"], (bool)verdict["beatsModel"], report["asking"]));
        Assert.Contains("cannot show whether that would help", (string)verdict["text"]);
        Assert.Contains($"about {(int)pilot["answersNeeded"]:N0} answers", (string)verdict["text"]);
        Assert.Equal((double)pilot["threshold"], (double)(await api.PolicyAsync())["withoutH"]["threshold"]);
        Assert.Equal(pilot["askBetween"].ToJsonString(), (await api.GetAsync(api.Path))["askBetween"].ToJsonString());
    }

    [Fact]
    public async Task Starting_to_ask_is_no_change_in_the_inputs()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { learner = "pooled", fitLevels = true });
        (await api.UploadAsync("history", FileOf(withH: true))).Is(200);
        (await api.PutAsync(new { askBetween = Band })).Is(200);

        await Parallel.ForEachAsync(RareWorlds.At(0.4).Sample(400, seed: 2).Index(), async (each, _) =>
            (
                await api.DecideAsync(
                    $"live{each.Index}",
                    each.Item.B is >= 0.3 and <= 0.7 ? each.Item.H : null,
                    each.Item.B
                )
            ).Is(200)
        );

        Assert.DoesNotContain("inputs_shifted", await api.WarningsAsync());
    }

    private static string FileOf(bool withH, double shift = 0) =>
        (withH ? "h,b,y\n" : "b,y\n")
        + string.Concat(
            RareWorlds
                .At(0.4)
                .Sample(3000, seed: 1)
                .Select(each =>
                    $"{(withH ? $"{each.H:0.######}," : "")}{RareWorld.Logistic(RareWorld.Logit(each.B) + shift):0.######},{(each.Y ? 1 : 0)}\n"
                )
        );

    private static async Task<bool> AsksAsync(Api api, string route, string id, double b, object stakes = null) =>
        (bool)
            (
                await api.SendAsync(
                    "POST",
                    route,
                    new
                    {
                        deployment = api.Name,
                        id,
                        b,
                        stakes,
                    }
                )
            ).Is(200)["ask"];
}
