using System.Text.Json.Nodes;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.Importing;

namespace Cutpoint.Tests.Commands;

public class ReplayByDateTests
{
    private const string Lending = "--levels G,F,E,D,C,B,A --utility 1,-4,0,0 --horizon-days 2010";

    [Theory]
    [InlineData("lending_dated.csv", Lending, 1373, 1373, 2048, 700)]
    [InlineData("clinical_dated.csv", "--horizon-days 180", 558, 202, 1386, 150)]
    public async Task The_published_regrets_are_reproduced_and_adaptive_does_better(
        string file,
        string options,
        int model,
        int waiting,
        int notWaiting,
        int limit
    )
    {
        var report = await ReplayAsync([
            Needs.DataFile(file),
            .. options.Split(' '),
            "--learners",
            "model,waiting,not-waiting,adaptive",
        ]);

        var regrets = report["learners"].AsArray().Select(result => (double)result["regret"]).ToList();
        Assert.Equal(model, regrets[0], tolerance: 0.5);

        // The published runs read the policy only once a week or month.
        Assert.Equal(waiting, regrets[1], tolerance: 0.1 * waiting);
        Assert.Equal(notWaiting, regrets[2], tolerance: 0.1 * notWaiting);
        Assert.InRange(regrets[3], 0, limit);
        Assert.Equal("adaptive", (string)report["verdict"]["recommended"]);
    }

    [Fact]
    public async Task Adaptive_meets_its_target_on_loans_under_selective_feedback()
    {
        var report = await ReplayAsync([
            Needs.DataFile("lending_dated.csv"),
            .. Lending.Split(' '),
            "--learners",
            "adaptive",
            "--feedback",
            "selective",
        ]);

        Assert.InRange((double)report["learners"][0]["regret"], 0, 700);
    }

    [Fact]
    public void Adaptive_meets_its_target_over_ten_orders_of_the_patients()
    {
        using var file = File.OpenRead(Needs.DataFile("clinical_dated.csv"));
        using var read = new BacktestFile(
            file,
            new ReadOptions().ToFileSettings(),
            Levels.Default,
            LearnerSettings.Default,
            new(ByDate: true)
        );
        var patients = read.Replayed.Dated;
        var options = new ReplayOptions { Learners = ["adaptive"], Horizon = new(180) };

        Assert.InRange(
            Enumerable.Range(1, 10).Average(order => patients.Reordered(order).Replay(options).Learners[0].Regret),
            0,
            150
        );
    }

    [Fact]
    public async Task A_simulated_file_has_dates_and_only_its_shuffle_is_called_optimistic()
    {
        using var store = new Store(Engine.Sqlite);
        var file = store.Write(
            "cases.csv",
            (await Command.CutpointAsync("simulate", "--rows", "600")).Succeeded().Output
        );
        var page = Path.Combine(store.Folder, "report.html");

        var shuffled = (await Command.CutpointAsync("replay", file, "--runs", "2")).Succeeded();
        var byDate = (
            await Command.CutpointAsync("replay", file, "--by-date", "--horizon-days", "90", "--html", page)
        ).Succeeded();

        Assert.Matches("optimistic.*--by-date(.|\n)*outcomes_uneven", shuffled.Error);
        Assert.Equal("", byDate.Error);
        Assert.Matches(@"month +│ cases │.* adaptive │ model │ waiting │ not-waiting", byDate.Output);
        Assert.Contains(", month by month.", await File.ReadAllTextAsync(page));
    }

    [Theory]
    [InlineData("--by-date", "--decided-at NAME")]
    [InlineData("--by-date --delay 3", "without --in-order or --delay")]
    [InlineData("--decisions out.csv", "--by-date or --in-order")]
    [InlineData("--outcome-at-horizon 1", "there is no horizon")]
    public async Task Options_that_do_not_fit_say_what_would(string options, string advice)
    {
        using var store = new Store(Engine.Sqlite);

        var run = await Command.CutpointAsync([
            "replay",
            store.Write("a.csv", "h,b,y\nlow,0.5,1\n"),
            .. options.Split(' '),
        ]);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(advice, run.Error);
    }

    [Fact]
    public async Task Decisions_in_order_are_written_by_id_which_stays_text()
    {
        using var store = new Store(Engine.Sqlite);
        var file = store.Write("a.csv", "id,h,b,y\n=1+1,low,0.7,0\n\"a,b\",low,0.7,1\n");
        var decisions = store.Write("out.csv", new string('x', 500));

        (
            await Command.CutpointAsync(
                "replay",
                file,
                "--in-order",
                "--learners",
                "threshold,model",
                "--decisions",
                decisions
            )
        ).Succeeded();

        Assert.Equal(["id,threshold,model", "'=1+1,1,1", "\"a,b\",0,1"], await File.ReadAllLinesAsync(decisions));
    }

    private static async Task<JsonNode> ReplayAsync(string[] arguments) =>
        JsonNode.Parse(
            (await Command.CutpointAsync(["replay", "--by-date", "--json", .. arguments])).Succeeded().Output
        );
}
