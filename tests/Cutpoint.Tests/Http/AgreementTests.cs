using System.Text;
using System.Text.Json.Nodes;

namespace Cutpoint.Tests.Http;

/// <summary>A file, the deployment that starts from it and that deployment's export give one answer.</summary>
public class AgreementTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 16)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task A_cohort_has_the_same_rule_counts_and_warnings_in_all_three(int seed)
    {
        var (file, ofFile, ofDeployment) = Draw(seed);
        var api = new Api(await Services.ServiceAsync(Engine.Sqlite), $"d{Guid.NewGuid():N}");
        var (path, backtest) = await api.BacktestAsync(file, ofFile + ofDeployment);
        var learner = Leader(backtest);
        var start = new
        {
            name = api.Name,
            learner = (string)learner["learner"],
            explorationRate = 0.05,
        };
        (await api.SendAsync("POST", $"{path}/deployment", start)).Is(200);
        var report = (await api.GetAsync($"{api.Path}/report")).Is(200).Json;
        var export = (await api.GetAsync($"{api.Path}/interactions?format=csv")).Is(200).Text;
        var (again, ofExport) = await api.BacktestAsync(export, ofDeployment);
        await Task.WhenAll(api.SendAsync("DELETE", path), api.SendAsync("DELETE", again));

        var rule = await api.ThresholdsAsync();
        Assert.All([backtest, ofExport], each =>
        {
            var same = each["learners"].AsArray().Single(result => (string)result["learner"] == start.learner);
            Assert.Equal(rule, same["thresholds"].AsArray().Select(threshold => (double)threshold));
            Assert.Equal((int)report["sample"]["scored"], (int)each["rows"]);
            Assert.Equal((int)report["interactions"], (int)each["rows"] + (int)each["pending"]);
            Assert.Equal(report["followUp"]?.ToJsonString(), each["followUp"]?.ToJsonString());
            Assert.Equal((double)report["auc"]["model"]["low"], (double)each["auc"]["model"]["low"], 1e-9);
        });
        Assert.Equal(CodesOf(report), CodesOf(backtest));
        Assert.Equal(CodesOf(report), CodesOf(ofExport));
        AssertAddsUp(report["fixedRule"], report["followUp"]);
    }

    private static void AssertAddsUp(JsonNode rule, JsonNode followUp)
    {
        static double Sum(JsonNode each, params string[] cells) => cells.Sum(cell => (double)each["confusion"][cell]);

        var standings = rule["inSample"]["standings"].AsArray();
        var cases = (int)rule["inSample"]["cases"];
        foreach (
            var (each, count) in standings
                .Select(each => (each, cases))
                .Concat(rule["groups"].AsArray().Select(each => (each, (int)each["cases"])))
        )
        {
            Assert.Equal(count, Sum(each, "truePositive", "falsePositive", "falseNegative", "trueNegative"), 1e-6);
            Assert.Equal(
                count * (double)each["rates"]["actedOn"]["mean"],
                Sum(each, "truePositive", "falsePositive"),
                1e-6
            );
        }

        Assert.All(standings, each =>
            Assert.Equal(
                cases * (double)rule["inSample"]["rate"]["mean"],
                Sum(each, "truePositive", "falseNegative"),
                0.5
            )
        );
        if (followUp is not null)
            Assert.Equal(cases, (int)followUp["lost"] + (int)followUp["followed"]);
    }

    private static List<string> CodesOf(JsonNode report) =>
        [.. report["warnings"].AsArray().Select(each => (string)each["code"])];

    private static JsonNode Leader(JsonNode backtest) =>
        backtest["learners"]
            .AsArray()
            .Where(each => each["thresholds"] is not null)
            .Last(each => JsonNode.DeepEquals(each["thresholds"], backtest["fixedRule"]["inSample"]["thresholds"]));

    /// <summary>The seed's bits choose the form, so that each pair of choices is met.</summary>
    private static (string File, string OfFile, string OfDeployment) Draw(int seed)
    {
        var random = new Random(seed);
        var (isSurvival, isSelective, hasSubjects, hasLearnFrom) = (
            seed % 2 == 1,
            seed / 2 % 2 == 1,
            seed / 4 % 2 == 1,
            seed >= 8
        );
        var assumes = !isSurvival && random.Next(2) == 0;
        var bias = random.Next(3) == 0 ? 0.6 : 1;
        var today = DateOnly.FromDateTime(DateTime.UtcNow);
        var file = new StringBuilder("id,h,b,y,decided_at,outcome_at,action,patient,site\n");
        for (var row = 0; row < 900; row++)
        {
            var (h, b, day) = (random.NextDouble(), random.NextDouble(), today.AddDays(-2 - (row * 400 / 900)));
            var y = random.NextDouble() < bias * ((0.3 * h) + (0.7 * b));
            var due = day.AddDays(y ? random.Next(1, 30) : 60);
            var left = isSurvival && random.Next(4) == 0 ? day.AddDays(random.Next(60)) : due;
            var end = new[] { due, left, today.AddDays(-1) }.Min();
            var acted = !isSelective || b > 0.2;
            var outcome =
                !acted || (!isSurvival && (end < due || (assumes && !y)))
                    ? $",{day:O},"
                    : $"{(y && end == due ? 1 : 0)},{day:O},{end:O}";
            file.Append(
                FormattableString.Invariant(
                    $"c{row},{h:0.00},{b:0.000},{outcome},{(acted ? 1 : 0)},p{row / 3},s{random.Next(3)}\n"
                )
            );
        }

        var ofFile = "&groups=site" + (isSurvival ? "&event=1" : "") + (hasSubjects ? "&subject=patient" : "");
        var ofDeployment =
            $"&by-date=true&horizon-days=60&as-of={today.AddDays(-1):O}&utility=1,-{random.Next(1, 3)},0,0"
            + (isSelective ? "&feedback=selective" : "")
            + (assumes ? "&outcome-at-horizon=0" : "")
            + (hasLearnFrom ? $"&learn-from={today.AddDays(-300):O}" : "");
        return (file.ToString(), ofFile, ofDeployment);
    }
}
