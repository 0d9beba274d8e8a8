using System.CommandLine;
using System.Text.Json;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Features.Backtests;
using Cutpoint.Hosts.Pages;
using Spectre.Console;

namespace Cutpoint.Hosts.Commands;

internal static class ReplayCommand
{
    private static readonly JsonSerializerOptions Indented = new(JsonSerializerOptions.Web) { WriteIndented = true };

    public static Command Create()
    {
        var command = new Command(
            "replay",
            "Backtest the learners on a file of past cases, and check alignment. Needs no database."
        );
        var file = new FileArguments(command);
        var learners = command.Option<string?>("--learners", "Which to run, separated by commas; all by default.");
        var runs = command.Option("--runs", "How many shuffles.", 100);
        var seed = command.Option("--seed", "The same seed gives the same figures.", 0L);
        var inOrder = command.Option<bool>("--in-order", "One run in the file's order, with its own outcomes.");
        var delay = command.Option("--delay", "Outcomes arrive this many decisions late.", 0);
        var feedback = command.Option("--feedback", "full, or selective: outcomes only after a decision of 1.", "full");
        var exploration = command.Option(
            "--exploration-rate",
            "The cap on exploring under selective feedback.",
            Millionths.ToDouble(LearnerSettings.DefaultExplorationRate)
        );
        var html = command.Option<string?>("--html", "Also write the report, with charts, to this file.");
        var json = command.Option<bool>("--json", "Print JSON in place of tables.");

        command.SetAction(
            async (parsed, _) =>
            {
                var choices = file.Choices(parsed);
                var deployment = choices.ToDeploymentSettings().ForNewDeployment();
                var options = new ReplayOptions
                {
                    Utility = deployment.Utility,
                    Learners = parsed.GetValue(learners)?.Split(','),
                    Runs = parsed.GetValue(runs),
                    Seed = parsed.GetValue(seed),
                    InOrder = parsed.GetValue(inOrder),
                    Delay = parsed.GetValue(delay),
                    Feedback = LearnerSettings.FeedbackNamed(parsed.GetRequiredValue(feedback)),
                    ExplorationRate = Millionths.FromProbability(parsed.GetValue(exploration), "exploration-rate"),
                };

                await using var stream = await file.OpenAsync(parsed);
                var data = DatasetFile.Read(
                    stream,
                    choices.ToFileSettings(),
                    deployment.Levels,
                    CancellationToken.None
                );

                // Opened before the long part, so that a wrong path does not waste it.
                await using var page = parsed.GetValue(html) is { } path ? OpenPage(path, file.Path(parsed)) : null;
                var report = WithProgress(progress =>
                    BacktestReport.Run(data, options, progress, CancellationToken.None)
                );

                foreach (var note in report.Notes)
                    Console.Error.WriteLine(note);
                foreach (var warning in report.Warnings)
                    Console.Error.WriteLine($"Warning: {warning.Message} {warning.Advice}");
                if (page is not null)
                    await StandalonePage.WriteAsync(page, report, Path.GetFileName(file.Path(parsed)));
                if (parsed.GetValue(json))
                    Console.WriteLine(JsonSerializer.Serialize(report, Indented));
                else
                    BacktestText.Print(report);
            }
        );
        return command;
    }

    private static Stream OpenPage(string path, string input) =>
        UserFile.Open(path, () =>
            Path.GetFullPath(path) == Path.GetFullPath(input)
                ? throw new IOException("it is the file being replayed.")
                : new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write)
        );

    private static BacktestReport WithProgress(Func<Action<double>?, BacktestReport> run)
    {
        if (Console.IsErrorRedirected)
            return run(null);

        var terminal = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes }
        );
        var display = terminal.Progress().AutoClear(true);
        display.Columns(
            new TaskDescriptionColumn(),
            new ProgressBarColumn(),
            new PercentageColumn(),
            new ElapsedTimeColumn()
        );
        return display.Start(context =>
        {
            var bar = context.AddTask("Replaying");
            return run(share =>
            {
                if (Math.Floor(share * 100) > bar.Value)
                    bar.Value = Math.Floor(share * 100);
            });
        });
    }
}
