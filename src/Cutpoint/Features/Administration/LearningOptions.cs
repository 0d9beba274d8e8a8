using Microsoft.AspNetCore.Mvc;

namespace Cutpoint.Features.Administration;

/// <summary>The settings that a backtest takes too, in its query and on the command line.</summary>
internal record LearningOptions
{
    [FromQuery(Name = "feedback")]
    [Setting(
        "Use full if every case gets an outcome, or selective if only those that were acted on do. Selective needs pooled or adaptive, and picks one if no learner is named.",
        Initially = "full",
        NeedsApproval = true,
        Noun = "the feedback"
    )]
    public string? Feedback { get; init; }

    [FromQuery(Name = "exploration-rate")]
    [Setting(
        "Under selective feedback, the highest chance that a case below the threshold is acted on in order to learn.",
        Initially = "0.05",
        Range = SettingRange.Probability,
        NeedsApproval = true,
        Noun = "the cap on exploring"
    )]
    public double? ExplorationRate { get; init; }

    [FromQuery(Name = "explore-above")]
    [Setting(
        "No case is explored whose b is this or lower.",
        Range = SettingRange.Probability,
        NeedsApproval = true,
        Noun = "the floor on exploring",
        Label = "Never explore at or below, in %",
        Hint = "Optional: a floor on the model's confidence."
    )]
    public double? ExploreAbove { get; init; }

    [FromQuery(Name = "explore-max-loss")]
    [Setting(
        "No case is explored that could lose more than this. The largest amount, 1000000000000, takes it away.",
        Range = SettingRange.Cap,
        NeedsApproval = true,
        Noun = "the most that an explored case may lose",
        Label = "Never explore a case that could lose more than",
        Hint = "Optional: for cases with stakes of their own."
    )]
    public decimal? ExploreMaxLoss { get; init; }

    [FromQuery(Name = "learn-from")]
    [Setting(
        "A date such as 2026-01-31. Earlier cases stay on record, teach nothing and are not scored. Empty takes it away.",
        Range = SettingRange.Date,
        NeedsApproval = true,
        Noun = "the first day to learn from",
        Label = "Learn only from cases since",
        Hint = "Optional: the day of a change that you know of, such as a new version of the model. Earlier cases stay on record."
    )]
    public string? LearnFrom { get; init; }

    [FromQuery(Name = "start-from")]
    [Setting(
        "Fills in the words, utility, feedback and learner that suit a clinic or a lender. It needs a horizon, and for a lender an exploration rate.",
        NeedsApproval = true
    )]
    public string? StartFrom { get; init; }

    public SettingsRequest AddedTo(SettingsRequest request)
    {
        var both = request with { };
        foreach (var property in typeof(LearningOptions).GetProperties())
            property.SetValue(both, property.GetValue(this));
        return both;
    }
}
