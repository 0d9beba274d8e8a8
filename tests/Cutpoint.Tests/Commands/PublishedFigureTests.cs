using System.Text.Json.Nodes;

namespace Cutpoint.Tests.Commands;

/// <summary>Figures on real files that were worked out apart from Cutpoint.</summary>
public class PublishedFigureTests
{
    [Theory]
    [InlineData("art", 0.108232, 0.001027, 52, 89, 43)]
    [InlineData("census", 0.673132, 0.041444, 408, 87, 394)]
    [InlineData("cities", 0.065361, 0.000329, 374, 89, 40)]
    [InlineData("sarcasm", 0.129716, 0.001132, 104, 78, 33)]
    public async Task The_papers_other_tasks_are_reproduced(
        string task,
        double mae,
        double eae,
        int model,
        int contextual,
        int threshold
    )
    {
        var report = await ReplayAsync($"task_{task}.csv", "--learners", "model,contextual,threshold", "--runs", "400");

        Assert.Equal(
            (mae, eae),
            (Math.Round((double)report["alignment"]["mae"], 6), Math.Round((double)report["alignment"]["eae"], 6))
        );
        foreach (var (result, expected) in report["learners"].AsArray().Zip([model, contextual, threshold]))
            Assert.InRange((double)result["regret"], expected - 4, expected + 4);
        Assert.Equal(
            task == "census",
            ((string)report["verdict"]["text"]).StartsWith("Thresholds do not suit", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("art", 0.00092)]
    [InlineData("census", 0.02984)]
    [InlineData("cities", 0.00027)]
    [InlineData("sarcasm", 0.00097)]
    public async Task The_papers_second_table_divides_by_every_pair_of_its_grid(string task, double published)
    {
        var alignment = (await ReplayAsync($"task_{task}.csv", "--learners", "model", "--runs", "1"))["alignment"];
        var cells = alignment["levels"]
            .AsArray()
            .SelectMany(
                (level, index) =>
                    level["rates"]
                        .AsArray()
                        .Where(bin => (int)bin["rows"] >= 15)
                        .Select(bin => (Level: index, B: Math.Round((double)bin["b"], 6)))
            )
            .ToList();

        var pairs = cells.Sum(low => cells.Count(high => low.Level <= high.Level && low.B <= high.B));

        Assert.Equal(published, Math.Round((double)alignment["eae"] * pairs / 550, 5));
    }

    [Fact]
    public async Task A_committees_figures_for_the_patients_are_right()
    {
        var report = await ReplayAsync(
            "clinical_dated.csv",
            "--learners",
            "model,person,average,pooled",
            "--runs",
            "3",
            "--groups",
            "sex"
        );

        string Counts(JsonNode result) =>
            string.Join(' ', result["confusion"].AsObject().Select(count => count.Value))
            + $" {(double)result["meanUtility"]:0.0000}";
        Assert.Equal(
            ["3204 1289 800 2179 0.4408", "2648 832 1356 2636 0.4143", "3159 1009 845 2459 0.5037"],
            report["learners"].AsArray().Take(3).Select(Counts)
        );

        var curve = report["decisionCurve"];
        var breakEvens = curve["breakEvens"].AsArray().Select(t => (double)t).ToList();
        string Benefits(JsonNode line) =>
            string.Join(
                ' ',
                breakEvens
                    .Zip(line["netBenefits"].AsArray())
                    .Where(point => point.First % 0.25 == 0)
                    .Select(point => $"{(double)point.Second:0.0000}")
            );
        Assert.Equal(
            ["0.4058 0.2563 0.0763", "0.4016 0.2430 0.0759", "0.4169 0.2877 0.1043"],
            curve["lines"].AsArray().Skip(1).Take(3).Select(Benefits)
        );

        string Rates(JsonNode group) =>
            $"{group["value"]} {group["cases"]} {(double)group["rates"]["actedOn"]["mean"]:0.0000} {(double)group["rates"]["sensitivity"]["mean"]:0.0000} {1 - (double)group["rates"]["specificity"]["mean"]:0.0000}";
        Assert.Equal(
            ["male 4143 0.6015 0.8025 0.3710", "female 3329 0.6011 0.7973 0.3726"],
            report["learners"][0]["groups"].AsArray().Select(Rates)
        );
        Assert.Contains("the plain average of the two confidences did", (string)report["verdict"]["text"]);
    }

    [Fact]
    public async Task A_lead_of_one_standard_error_is_too_close_to_call()
    {
        var report = await ReplayAsync(
            "lending_repayment.csv",
            "--learners",
            "pooled,model",
            "--runs",
            "2",
            "--levels",
            "G,F,E,D,C,B,A",
            "--utility",
            "1,-4,0,0"
        );

        Assert.StartsWith("Too close to call", (string)report["verdict"]["text"]);
    }

    [Fact]
    public async Task In_the_lenders_money_adaptive_passes_the_model_and_granting_all_does_as_well()
    {
        var options = "--by-date --horizon-days 2010 --levels G,F,E,D,C,B,A --gain gain --loss loss --value value";

        var report = await ReplayAsync("lending_stakes.csv", options.Split(' '));

        var earned = report["learners"]
            .AsArray()
            .ToDictionary(each => (string)each["learner"], each => (double)each["earned"] / 1e6);
        Assert.Equal((29.0, 29.6), (Math.Round(earned["model"], 1), Math.Round(earned["all"], 1)));
        Assert.InRange(earned["adaptive"], 29.2, 30);
        Assert.Contains("acting on every case did as well", (string)report["verdict"]["text"]);
    }

    [Fact]
    public async Task The_chance_is_calibrated_on_patients_that_it_had_not_learned_from()
    {
        var chance = (await ReplayAsync("clinical_survival.csv", "--learners", "adaptive", "--runs", "1"))["chance"];

        Assert.InRange((double)chance["learned"]["slope"]["mean"], 0.9, 1.1);
        Assert.True((double)chance["learned"]["brierScore"] < (double)chance["model"]["brierScore"]);
    }

    private static async Task<JsonNode> ReplayAsync(string file, params string[] options) =>
        JsonNode.Parse(
            (await Command.CutpointAsync(["replay", Needs.DataFile(file), "--json", .. options])).Succeeded().Output
        );
}
