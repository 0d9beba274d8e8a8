using System.CommandLine;
using Cutpoint.Core;
using Cutpoint.Core.Replaying;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.Importing;

namespace Cutpoint.Hosts.Commands;

/// <summary>The options of a backtest, and those that only the command has.</summary>
internal sealed class ReplayArguments(Command command)
{
    private readonly CommandOptions<BacktestQuery> query = new(command);
    private readonly CommandOptions<LearningOptions> learning = new(command);
    private readonly Option<string?> learners = command.Option<string?>(
        "--learners",
        "The learners and baselines to run, separated by commas. By default all of them run."
    );
    private readonly Option<bool> inOrder = command.Option<bool>(
        "--in-order",
        "Replay the file once, in its own order and with its own outcomes."
    );
    private readonly Option<int> delay = command.Option("--delay", "Outcomes arrive this many decisions late.", 0);

    public BacktestPlan Plan(ParseResult parsed, ReadOptions file) =>
        query.Fill(new(), parsed).PlanFor(file, learning.Fill(new(), parsed));

    public ReplayOptions Options(ParseResult parsed, BacktestPlan plan)
    {
        var options = plan.Options() with
        {
            Learners = parsed.GetValue(learners)?.Split(','),
            Runs = plan.Runs ?? ReplayOptions.DefaultRuns,
            InOrder = parsed.GetValue(inOrder),
            Delay = parsed.GetValue(delay),
            Threads = Environment.ProcessorCount,
        };
        return plan.ByDate && (options.InOrder || options.Delay > 0)
            ? throw new InvalidInputException(
                "by-date",
                "With --by-date, the file's dates set the order and the delays, so --in-order and --delay have no meaning.",
                "--by-date without --in-order or --delay"
            )
            : options;
    }
}
