using System.Text;
using System.Text.Json.Nodes;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Backtests;

namespace Cutpoint.Tests.Support;

/// <summary>The quickest backtest of a file, for what it says about the file.</summary>
internal static class Replays
{
    public static async Task<JsonNode> ReplayAsync(string text, params string[] options)
    {
        using var store = new Store(Engine.Sqlite);
        var run = await store.RunAsync([
            "replay",
            store.Write("cases.csv", text),
            "--runs",
            "1",
            "--learners",
            "model",
            "--json",
            .. options,
        ]);
        return JsonNode.Parse(run.Succeeded().Output);
    }

    /// <summary>Without a process, for many files.</summary>
    /// <param name="options">As in a query, but not escaped.</param>
    public static BacktestReport ReportOf(string text, string options = "", string learner = "model")
    {
        var plan = new BacktestQuery { Runs = 1 }.PlanFor(Reading.OptionsOf(options), new LearningOptions());
        var deployment = plan.Settings();
        using var file = new BacktestFile(
            new MemoryStream(Encoding.UTF8.GetBytes(text)),
            plan.File.ToFileSettings(),
            deployment.Levels,
            deployment.Learning,
            new()
        );
        return BacktestReport.Run(file, plan.Options() with { Learners = [learner] });
    }

    public static List<string> WarningsOf(string text, string options = "") =>
        [.. ReportOf(text, options).Warnings.Select(warning => warning.Code)];
}
