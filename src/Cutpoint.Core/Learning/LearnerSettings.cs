using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning;

public enum FeedbackMode
{
    /// <summary>Every case gets an outcome, whatever was decided.</summary>
    Full,

    /// <summary>Only a case that was acted on gets an outcome.</summary>
    Selective,
}

/// <summary>Everything but the counts that a policy depends on.</summary>
/// <param name="ExplorationRate">Under selective feedback, the highest chance, in millionths, of a decision of 1 at or
/// below the threshold.</param>
public sealed record LearnerSettings(
    LearnerKind Kind,
    Utility Utility,
    FeedbackMode Feedback = FeedbackMode.Full,
    int ExplorationRate = LearnerSettings.DefaultExplorationRate
)
{
    public const int DefaultExplorationRate = 50_000;

    public static LearnerSettings Default { get; } = new(LearnerKind.Threshold, Utility.Default);

    /// <summary>In millionths: no case is explored whose b is this or lower.</summary>
    public int? ExploreAbove { get; init; }

    /// <summary>Null if outcomes count as they come.</summary>
    public Horizon? Horizon { get; init; }

    /// <summary>The cases of earlier days teach nothing.</summary>
    public DateOnly? LearnFrom { get; init; }

    /// <summary>An <see cref="Amount"/>: no case is explored that could lose more.</summary>
    internal long? MaxExploredLoss { get; init; }

    internal AskingRule Asking { get; init; } = AskingRule.Required;

    internal Stretch Stretch { get; init; } = Stretch.First;

    /// <summary>How cases count on this day.</summary>
    public Calendar CalendarOn(int day)
    {
        var timeless = Calendar.Timeless with { FirstDay = LearnFrom?.DayNumber ?? 0 };
        return Horizon is null
            ? timeless
            : timeless with
            {
                Today = day,
                Horizon = Horizon,
                Selective = Feedback == FeedbackMode.Selective,
            };
    }

    public static string NameOf(FeedbackMode mode) => mode == FeedbackMode.Full ? "full" : "selective";

    public static FeedbackMode FeedbackNamed(string name) =>
        name.Trim().ToLowerInvariant() switch
        {
            "full" => FeedbackMode.Full,
            "selective" => FeedbackMode.Selective,
            _ => throw new InvalidInputException(
                "feedback",
                $"feedback cannot be {UserText.Quote(name)}.",
                "full or selective"
            ),
        };

    /// <summary>The same settings, exploring no more than those do.</summary>
    internal LearnerSettings LimitedBy(LearnerSettings limits) =>
        this with
        {
            ExplorationRate = Math.Min(ExplorationRate, limits.ExplorationRate),
            ExploreAbove = new[] { ExploreAbove, limits.ExploreAbove }.Max(),
            MaxExploredLoss = new[] { MaxExploredLoss, limits.MaxExploredLoss }.Min(),
        };

    /// <summary>False if a case with these stakes gets its level's own rule as it stands.</summary>
    internal bool Weighs(Stakes stakes) => stakes.AreGiven || MaxExploredLoss is not null;
}
