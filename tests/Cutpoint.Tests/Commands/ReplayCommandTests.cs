using System.Text.Json.Nodes;

namespace Cutpoint.Tests.Commands;

public class ReplayCommandTests
{
    [Theory]
    [InlineData("cards_A.csv", 2040, 0.0974, 0.000648)]
    [InlineData("cards_B.csv", 2040, 0.1955, 0.006930)]
    [InlineData("cards_BP.csv", 2184, 0.1151, 0.002358)]
    [InlineData("cards_C.csv", 1896, 0.0562, 0.000301)]
    public async Task The_papers_table_of_alignment_is_reproduced(string file, int rows, double mae, double eae)
    {
        var report = await ReplayAsync(Needs.DataFile(file), "--learners", "model", "--runs", "1");

        Assert.Equal(
            (rows, mae, eae),
            (
                (int)report["rows"],
                Math.Round((double)report["alignment"]["mae"], 4),
                Math.Round((double)report["alignment"]["eae"], 6)
            )
        );
    }

    // The published figures have sampling errors of their own, given here beside each.
    [Theory]
    [InlineData("cards_A.csv", "--runs 2000", 38.9, 98.5, 0.9, 33.2, 0.9)]
    [InlineData("cards_B.csv", "--runs 2000", 20.0, 92.7, 0.9, 31.0, 0.9)]
    [InlineData("cards_BP.csv", "--runs 2000", 14.3, 41.7, 0.9, 22.7, 0.9)]
    [InlineData("cards_C.csv", "--runs 2000", 15.8, 90.7, 0.9, 27.8, 0.9)]
    [InlineData("clinical_survival.csv", "--runs 100", 558, 1952, 8, 116, 4)]
    [InlineData("lending_repayment.csv", "--levels G,F,E,D,C,B,A --utility 1,-4,0,0", 362, 1969, 26, 329, 17)]
    public async Task The_regrets_are_reproduced_within_sampling_error(
        string file,
        string options,
        double model,
        double contextual,
        double contextualError,
        double threshold,
        double thresholdError
    )
    {
        var learners = (
            await ReplayAsync([Needs.DataFile(file), "--learners", "model,contextual,threshold", .. options.Split(' ')])
        )["learners"];

        Assert.Equal(model, Math.Round((double)learners[0]["regret"], 1));
        Assert.InRange(
            contextual,
            (double)learners[1]["regretLow"] - contextualError,
            (double)learners[1]["regretHigh"] + contextualError
        );
        Assert.InRange(
            threshold,
            (double)learners[2]["regretLow"] - thresholdError,
            (double)learners[2]["regretHigh"] + thresholdError
        );
    }

    [Theory]
    [InlineData("cards_A.csv", "--runs 60", 23.4)]
    [InlineData("cards_B.csv", "--runs 60", 20.0)]
    [InlineData("cards_BP.csv", "--runs 100", 14.3)]
    [InlineData("cards_C.csv", "--runs 60", 15.8)]
    [InlineData("clinical_survival.csv", "--runs 10", 135)]
    [InlineData("lending_repayment.csv", "--runs 12 --levels G,F,E,D,C,B,A --utility 1,-4,0,0", 283)]
    public async Task Pooled_beats_the_model_and_the_best_peer_and_keeps_learning_under_selective_feedback(
        string file,
        string options,
        double toBeat
    )
    {
        string[] arguments = [Needs.DataFile(file), .. options.Split(' ')];

        var full = (await ReplayAsync([.. arguments, "--learners", "pooled"]))["learners"][0];
        var selective = (
            await ReplayAsync([.. arguments, "--learners", "pooled,threshold", "--feedback", "selective"])
        )["learners"];

        Assert.InRange((double)full["regret"], 0, toBeat);
        Assert.InRange((double)selective[0]["regret"], 0, 0.25 * (double)selective[1]["regret"]);
        Assert.InRange((double)selective[0]["worstRegret"], 0, (double)selective[1]["regret"]);
    }

    [Fact]
    public async Task The_studys_own_file_replays_with_options_and_is_refused_without()
    {
        string[] columns =
        [
            Needs.DataFile("cards_A_as_published.csv"),
            "--h",
            "human_conf",
            "--b",
            "AI_conf",
            "--y",
            "outcome",
            "--p",
            "true_prob",
            "--runs",
            "2",
        ];

        var refused = await Command.CutpointAsync(["replay", .. columns]);

        Assert.Equal((2, ""), (refused.ExitCode, refused.Output));
        Assert.Contains("--percent h", refused.Error);
        Assert.Equal(2700, (int)(await ReplayAsync([.. columns, "--percent", "h,b,p", "--positive", "Red"]))["rows"]);
    }

    [Fact]
    public async Task A_simulated_file_gives_a_table_and_a_page_that_keep_markup_as_text()
    {
        using var store = new Store(Engine.Sqlite);
        var simulated = (await Command.CutpointAsync("simulate", "--rows", "400", "--levels", "2")).Succeeded().Output;
        var file = store.Write("cases.csv", simulated.Replace("L1", "<i>[red]"));
        var page = Path.Combine(store.Folder, "report.html");

        var run = (
            await Command.CutpointAsync("replay", file, "--levels", "<i>[red],L2", "--runs", "3", "--html", page)
        ).Succeeded();

        var html = await File.ReadAllTextAsync(page);
        Assert.Contains("<i>[red]", run.Output);
        Assert.Equal(5, html.Split("class=\"chart\"").Length - 1);
        Assert.Contains("&lt;i&gt;[red]", html);
        Assert.DoesNotMatch("<i>|src=|href=", html);
    }

    [Theory]
    [InlineData("--runs", "0")]
    [InlineData("--runs", "many")]
    [InlineData("--delay", "-1")]
    [InlineData("--learners", "human")]
    [InlineData("--utility", "1,2,3")]
    [InlineData("--percent", "y")]
    [InlineData("--html", "/absent/folder/page.html")]
    public async Task A_bad_option_exits_with_2(string option, string value)
    {
        using var store = new Store(Engine.Sqlite);

        var run = await Command.CutpointAsync("replay", store.Write("a.csv", "h,b,y\nlow,0.5,1\n"), option, value);

        Assert.Equal((2, "", 1), (run.ExitCode, run.Output, run.Error.Trim().Split('\n').Length));
    }

    private static async Task<JsonNode> ReplayAsync(params string[] arguments) =>
        JsonNode.Parse((await Command.CutpointAsync(["replay", "--json", .. arguments])).Succeeded().Output);
}
