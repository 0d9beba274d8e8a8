namespace Cutpoint.Core.Replaying;

/// <summary>What a replay means, in plain words.</summary>
/// <param name="Recommended">The learner with the least regret among those that a deployment can use. Null if none ran, if
/// thresholds do not suit the file, if it did clearly worse than the model, or if acting on all or on none did as well.</param>
/// <param name="BeatsModel">It did so by more than the luck of the cases explains.</param>
public sealed record Verdict(string? Recommended, bool BeatsModel, string Text)
{
    public string Text { get; init; } = Slots.Plain(Text);

    /// <summary>The text without its figures of regret.</summary>
    public string Summary
    {
        get => Slots.Plain(SummaryTemplate);
        init => SummaryTemplate = value;
    }

    /// <summary>About how many cases in all would make a gain of the estimated size clear. Null if it is clear, or no gain is in sight.</summary>
    public long? CasesNeeded { get; init; }

    /// <summary>What the console and the command show first. Null in a report from before release 1.3.0.</summary>
    public VerdictBrief? Brief { get; init; }

    internal string SummaryTemplate { get; private init; } = Text;
}
