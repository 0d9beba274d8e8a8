using System.CommandLine;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Deployments;
using Cutpoint.Platform.Dates;

namespace Cutpoint.Hosts.Commands;

/// <summary>The options that say how to replay.</summary>
internal sealed class ReplayArguments(Command command)
{
    private readonly Option<bool> byDate = command.Option<bool>(
        "--by-date",
        "One run in the order of decided_at. A case sees only the outcomes of earlier days."
    );

    private readonly Option<string?> learners = command.Option<string?>(
        "--learners",
        "Which to run, separated by commas; all by default."
    );
    private readonly Option<int> runs = command.Option("--runs", "How many shuffles.", 100);
    private readonly Option<long> seed = command.Option("--seed", "The same seed gives the same figures.", 0L);
    private readonly Option<bool> inOrder = command.Option<bool>(
        "--in-order",
        "One run in the file's order, with its own outcomes."
    );
    private readonly Option<int> delay = command.Option("--delay", "Outcomes arrive this many decisions late.", 0);
    private readonly Option<string> feedback = command.Option(
        "--feedback",
        "full, or selective: outcomes only after a decision of 1.",
        "full"
    );

    private readonly Option<double> exploration = command.Option(
        "--exploration-rate",
        "The cap on exploring under selective feedback.",
        Millionths.ToDouble(LearnerSettings.DefaultExplorationRate)
    );

    private readonly Option<double?> exploreAbove = command.Option<double?>(
        "--explore-above",
        "No case is explored whose b is this or lower."
    );
    private readonly Option<string?> learnFrom = command.Option<string?>(
        "--learn-from",
        "With --by-date: cases before this date teach nothing."
    );

    public bool IsByDate(ParseResult parsed) => parsed.GetValue(byDate);

    public ReplayOptions Options(ParseResult parsed, DeploymentSettings deployment)
    {
        var options = new ReplayOptions
        {
            Utility = deployment.Utility,
            Horizon = deployment.Learning.Horizon,
            Learners = parsed.GetValue(learners)?.Split(','),
            Runs = parsed.GetValue(runs),
            Seed = parsed.GetValue(seed),
            InOrder = parsed.GetValue(inOrder),
            Delay = parsed.GetValue(delay),
            Feedback = LearnerSettings.FeedbackNamed(parsed.GetRequiredValue(feedback)),
            ExplorationRate = Millionths.FromProbability(parsed.GetValue(exploration), "exploration-rate"),
            ExploreAbove = parsed.GetValue(exploreAbove) is { } floor
                ? Millionths.FromProbability(floor, "explore-above")
                : null,
            LearnFrom = parsed.GetValue(learnFrom) is { } day ? DateText.ParseDay(day, "learn-from") : null,
        };

        if (IsByDate(parsed) && (options.InOrder || options.Delay > 0))
        {
            throw new InvalidInputException(
                "by-date",
                "By date, the file's dates set the order and the delays.",
                "--by-date without --in-order or --delay"
            );
        }
        if (!IsByDate(parsed) && options.LearnFrom is not null)
        {
            throw new InvalidInputException(
                "learn-from",
                "Only a replay by date has days to start from.",
                "--learn-from with --by-date"
            );
        }
        return options;
    }
}
