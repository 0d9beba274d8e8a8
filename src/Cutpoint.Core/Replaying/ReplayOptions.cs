using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Replaying;

public sealed record ReplayOptions
{
    /// <summary>All that there are about the file. If null, only those that its outcomes by level and b show.</summary>
    internal IReadOnlyList<Diagnostics.Finding>? Doubts { get; init; }

    public const int MaxRuns = 10_000;

    internal const int DefaultRuns = 100;

    public Utility Utility { get; init; } = Utility.Default;

    /// <summary>Null for every learner and baseline that the data allows.</summary>
    public IReadOnlyList<string>? Learners { get; init; }

    public int Runs
    {
        get => InOrder ? 1 : field;
        init =>
            field = value is >= 1 and <= MaxRuns
                ? value
                : throw new InvalidInputException(
                    "runs",
                    $"A replay cannot have {value} runs.",
                    $"1 to {MaxRuns} runs"
                );
    } = DefaultRuns;

    /// <summary><see cref="Runs"/> is only the most: it stops once more could change neither the verdict nor its figures.</summary>
    public bool StopsEarly { get; init; }

    public long Seed { get; init; }

    /// <summary>One run, in the order of the file and with its own outcomes.</summary>
    public bool InOrder { get; init; }

    /// <summary>An outcome arrives this many decisions late.</summary>
    public int Delay
    {
        get;
        init =>
            field =
                value >= 0
                    ? value
                    : throw new InvalidInputException(
                        "delay",
                        $"The delay cannot be {value}.",
                        "a delay of 0 or more decisions"
                    );
    }

    public FeedbackMode Feedback { get; init; }

    public int ExplorationRate { get; init; } = LearnerSettings.DefaultExplorationRate;

    /// <summary>The figures do not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>In millionths: no case is explored whose b is this or lower.</summary>
    public int? ExploreAbove { get; init; }

    /// <summary>For a replay by date.</summary>
    public Horizon? Horizon { get; init; }

    /// <summary>For a replay by date: the cases of earlier days teach nothing.</summary>
    public DateOnly? LearnFrom { get; init; }

    /// <summary>As in <see cref="LearnerSettings.MaxExploredLoss"/>.</summary>
    internal long? MaxExploredLoss { get; init; }

    internal AskingRule Asking { get; init; } = AskingRule.Required;

    internal LearnerSettings SettingsFor(string learner, Levels levels) =>
        new(LearnerKind.Named(learner).NewestFor(levels), Utility, Feedback, ExplorationRate)
        {
            ExploreAbove = ExploreAbove,
            MaxExploredLoss = MaxExploredLoss,
            Horizon = Horizon,
            LearnFrom = LearnFrom,
            Asking = Asking,
        };

    internal string[] StrategiesAmong(IReadOnlyList<string> possible)
    {
        string[] strategies = [.. Learners?.Select(name => name.Trim().ToLowerInvariant()).Distinct() ?? possible];
        if (strategies.DefaultIfEmpty("").Except(possible).FirstOrDefault() is not { } unknown)
            return strategies;

        throw new InvalidInputException(
            "learners",
            $"There is no learner {UserText.Quote(unknown)} for this file.",
            UserText.QuoteAll(possible)
        );
    }
}
