using System.CommandLine;
using System.Text.Json;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.Importing;
using Cutpoint.Hosts.Pages.Validating;
using Cutpoint.Platform.Files;
using Spectre.Console;

namespace Cutpoint.Hosts.Commands;

internal static class ReplayCommand
{
    public static Command Create()
    {
        var command = new Command(
            "replay",
            "Show what each learner would have done on a file of past cases, and check that thresholds suit them. It needs no database."
        );
        var file = new FileArguments(command);
        var replay = new ReplayArguments(command);
        var html = command.Option<string?>("--html", "Also write the validation report, with charts, to this file.");
        var decisions = command.Option<string?>(
            "--decisions",
            "With --by-date or --in-order, also write each learner's decisions to this CSV file."
        );
        var json = command.Option<bool>("--json", "Print JSON in place of tables.");

        command.SetAction(
            async (parsed, _) =>
            {
                var readOptions = file.ReadOptions(parsed);
                var plan = replay.Plan(parsed, readOptions);
                var options = replay.Options(parsed, plan);
                var needs = new ReplayNeeds(plan.ByDate, Ids: parsed.GetValue(decisions) is not null);
                if (needs is { Ids: true, ByDate: false } && !options.InOrder)
                {
                    throw new InvalidInputException(
                        "decisions",
                        "A shuffled replay decides each row many times, so there is no one list of decisions to write.",
                        "--decisions only together with --by-date or --in-order"
                    );
                }

                await using var source = await file.OpenAsync(parsed);
                var settings = readOptions.ToFileSettings();
                var deployment = (await LevelFitting.ApplyAsync(plan.Deployment, source, settings)).ForNewDeployment();
                using var data = new BacktestFile(
                    source.Content,
                    settings,
                    deployment.Levels,
                    deployment.Learning,
                    needs,
                    CancellationToken.None
                );

                // Opened before the long part, so that a wrong path does not waste it.
                await using var page = OpenOutput(parsed.GetValue(html), file.Path(parsed));
                await using var decided = OpenOutput(parsed.GetValue(decisions), file.Path(parsed));
                var report = WithProgress(progress =>
                    BacktestReport.Run(data, options, progress, CancellationToken.None)
                );

                Remarks.Print(report.Notes, report.Warnings);
                if (page is not null)
                {
                    await UserFile.ReplaceAsync(
                        page,
                        await Validation.PrintAsync(SourceOf(source, readOptions, deployment, options), report)
                    );
                }
                if (decided is not null)
                    DecisionsFile.Write(decided, data.Ids, report);
                if (parsed.GetValue(json))
                    Console.WriteLine(JsonSerializer.Serialize(report, UserFile.Indented));
                else
                    BacktestText.Print(report);
            }
        );
        return command;
    }

    private static BacktestSource SourceOf(
        SourceFile file,
        ReadOptions readOptions,
        DeploymentSettings deployment,
        ReplayOptions options
    )
    {
        var learning = options.SettingsFor(LearnerKind.Adaptive.Name, deployment.Levels);
        return new BacktestSource(
            file.Name ?? "standard input",
            file.Sha256,
            OptionInfo.GivenIn(readOptions).ToDictionary(),
            DeploymentView.Of(deployment with { Learning = learning }),
            DateTime.UtcNow
        );
    }

    private static Stream? OpenOutput(string? path, string input)
    {
        if (path is null)
            return null;

        return UserFile.Open(path, () =>
            Path.GetFullPath(path) == Path.GetFullPath(input)
                ? throw new IOException("it is the file being replayed.")
                : new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write)
        );
    }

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
