using System.Text.RegularExpressions;
using Cutpoint.Core;
using Cutpoint.Core.Judging;
using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Interactions;

namespace Cutpoint.Hosts.Pages.Wording;

/// <summary>Localisation: sentences in a team's own words.</summary>
public sealed partial class Say(Vocabulary words)
{
    public static Say Plain { get; } = new(Vocabulary.Plain);

    public string Act => words.Decision1;

    public string Decline => words.Decision0;

    public string Yes => words.Outcome1;

    public string No => words.Outcome0;

    public string H => words.H;

    /// <summary>For a heading, such as "Gain per 1,000 cases, in EUR".</summary>
    public string InUnit => words.Unit == "" ? "" : $", in {words.Unit}";

    public string Amount(double utility) => $"{Figures.Rounded(utility)} {words.Unit}".TrimEnd();

    public string Exactly(decimal amount) => $"{amount:#,0.######} {words.Unit}".TrimEnd();

    public string AtStake(CaseStakes stakes) =>
        $"In this case “{Act}” wins {Exactly(stakes.Gain)} if the outcome is “{Yes}”, and costs {Exactly(stakes.Loss)} if it is “{No}”. "
        + $"So it pays above a chance of {Words.Percent(stakes.BreakEven)}.";

    /// <summary>To follow a sentence about an outcome; empty if it has no value.</summary>
    public string Brought(decimal? value) => value is { } amount ? $" It brought {Exactly(amount)}." : "";

    public string Chance(double chance, bool hasH) =>
        $"Given {(hasH ? "both opinions" : "the model alone")}, the learned chance of “{Yes}” is {Words.Roughly(chance)}.";

    public string Decision(int? decision) =>
        decision switch
        {
            1 => Act,
            0 => Decline,
            _ => "none (imported)",
        };

    public string Outcome(int? y) =>
        y switch
        {
            1 => Yes,
            0 => No,
            _ => "pending",
        };

    public string Outcome(InteractionView row) =>
        row is { Y: null, LostAt: not null } ? "lost to follow-up" : Outcome(row.Y) + (row.Assumed ? " (assumed)" : "");

    /// <summary>The second half of "When your confidence is high, …".</summary>
    public string Rule(double threshold) =>
        threshold switch
        {
            < 0 => $"always {Words.Small(Act)}, whatever the model says",
            >= 1 => $"never {Words.Small(Act)}, whatever the model says",
            _ => $"{Words.Small(Act)} if the model says {Words.Above(threshold)}",
        };

    /// <summary>Why a case is above or below its threshold, and how much that rests on.</summary>
    public string Reason(string? level, double b, double threshold, long outcomes) =>
        $"{Why(level, b, threshold)} {(level is null ? "That rule" : "That level")} had {(outcomes == 0 ? "no outcomes yet" : $"learned from {Figures.Count(outcomes, "outcome")}")}.";

    /// <summary>To follow "is" or "was".</summary>
    public static string Level(string? level) => level is null ? Words.NoAnswer : $"“{level}”";

    /// <summary>In which cases people are asked, and whether they must answer.</summary>
    public string Asking(bool isOptional, IReadOnlyList<double>? band, double outside) =>
        (isOptional, band) switch
        {
            (false, _) => $"Every case needs {H}.",
            (_, null) => "People are asked in every case, and may skip the question.",
            _ => $"People are asked where the model says {Words.Band(band)}"
                + (outside > 0 ? $", and in a random {Words.Percent(outside)} of the other cases" : "")
                + ". They may skip the question.",
        };

    /// <summary>For whom the score and the advice are shown.</summary>
    public static string Showing(double share) =>
        share switch
        {
            1 => "The score and the advice are shown in every case.",
            0 => "This is a silent trial: the score and the advice are shown to nobody.",
            _ =>
                $"This is a trial: the score and the advice are shown for a random {Words.Percent(share)} of the subjects.",
        };

    public string Horizon(int? days, int? assumed) =>
        (days, assumed) switch
        {
            (null, _) => "There is no horizon: outcomes count as they come.",
            (_, null) =>
                $"A case is mature after {Figures.Count(days.Value, "day")}, and overdue if it has no outcome by then.",
            _ =>
                $"A case is mature after {Figures.Count(days.Value, "day")}. With no report by then, its outcome is assumed to be “{Outcome(assumed)}”.",
        };

    public string Feedback(DeploymentView settings) =>
        settings.Feedback == "full"
            ? "Every case should get an outcome."
            : $"Only cases decided “{Act}” get an outcome. {Exploring(settings.ExplorationRate, settings.ExploreAbove, settings.ExploreMaxLoss)}";

    public string Exploring(double rate, double? floor, decimal? maxLoss) =>
        rate == 0
            ? "Exploring is off."
            : $"To learn, at most {Words.Percent(rate)} of the cases below the threshold get “{Act}” at random"
                + (floor is > 0 ? $", and none for which the model says {Words.Percent(floor.Value)} or less." : ".")
                + (maxLoss is { } most ? $" No case is explored that could lose more than {Exactly(most)}." : "");

    /// <summary>A way of deciding, by its name in a replay or a report.</summary>
    public string Way(string name) =>
        name switch
        {
            Standing.Cutpoint => "Cutpoint's recommendations",
            SimpleRules.Model => "The model alone",
            SimpleRules.Person => "The person alone",
            SimpleRules.Average => "The average of the two",
            SimpleRules.OneThreshold => "One threshold for everyone",
            SimpleRules.Level => $"A cut on {H} alone",
            FixedRule.Name => "The rule, held fixed",
            SimpleRules.All => $"Always “{Act}”",
            SimpleRules.None => $"Always “{Decline}”",
            "waiting" => "Pooled, waiting for mature cases",
            "not-waiting" => "Pooled, not waiting",
            "contextual" => "Each pair of confidences alone",
            "human" => "People, before the model",
            "assisted" => "People, after the model",
            _ => $"Learner: {name}",
        };

    /// <summary>What a comparison shows, and no more.</summary>
    /// <param name="other">Such as "following the model alone".</param>
    public string Comparison(Gain gain, string other)
    {
        var cases = Figures.Count(gain.Cases, "case");
        var span = $"{Figures.Rounded(1000 * gain.Low)} to {Figures.Rounded(1000 * gain.High)}";
        var estimated =
            gain.Estimated == 0
                ? ""
                : $" The outcomes of {Figures.Count(gain.Estimated, "case")} are estimated from explored ones like them.";
        var judgement = gain switch
        {
            { Low: > 0 } => "That is clearly better.",
            { High: < 0 } => "That is clearly worse.",
            { Mean: null } => "Which is better cannot be known.",
            _ => "Chance could explain the difference.",
        };
        return gain switch
        {
            { Differing: 0 } => $"On {cases}, there is no difference from {other}.",
            { Mean: { } mean } =>
                $"Over {cases}, the gain against {other} is {Amount(1000 * mean)} per 1,000 (95% interval {span}).{estimated} {judgement}",
            _ =>
                $"Over {cases}, the gain against {other} is somewhere from {span} {words.Unit} per 1,000: too many of the {gain.Differing:N0} cases on which they differ have no outcome.{estimated} {judgement}".Replace(
                    "  ",
                    " "
                ),
        };
    }

    /// <summary>A warning or a verdict, which are worded once for the API and the command too.</summary>
    public string Filled(string template) =>
        ConsoleTerms.In(Slots.AreIn(template) ? Slots.Fill(template, WordsFor) : Reworded(template));

    private string? WordsFor(string slot) =>
        slot switch
        {
            "yes" => $"“{Yes}”",
            "no" => $"“{No}”",
            "act" => $"“{Act}”",
            "deciding" => $"deciding “{Act}”",
            "actedOn" => $"given “{Act}”",
            "notActedOn" => $"given “{Decline}”",
            "actingOnAll" => $"always “{Act}”",
            "actingOnNone" => $"always “{Decline}”",
            "h" => H,
            "both" => "two confidences",
            "unit" when words.Unit != "" => words.Unit,
            "event" => Words.EventField,
            "asOf" => Words.AsOfField,
            "learnFrom" => "“Learn only from cases since” in the settings",
            "switchModel" => "switch to it on the page “Model”",
            "utility" => "the worth of each result in the settings",
            "revise" => "Move to the learner's newest revision in the settings",
            "fitLevels" => "list none, and answer that people give a probability",
            "full" => "While every case is expected to get an outcome,",
            "selective" => $"say in the settings that only cases decided “{Act}” get an outcome",
            _ => null,
        };

    internal string Why(string? level, double b, double threshold)
    {
        var shown = Words.Apart(b, threshold);
        return threshold is < 0 or >= 1
            ? $"The model said {shown.B}. When {H} is {Level(level)}, the rule is: {Rule(threshold)}."
            : $"The model said {shown.B}, which is {(b > threshold ? "above" : "not above")} the threshold of {shown.Threshold} when {H} is {Level(level)}.";
    }

    /// <summary>For the finished English of a backtest that release 1.2.0 or an earlier one stored.</summary>
    private string Reworded(string text) =>
        Neutral()
            .Replace(text, found => found switch
                {
                    _ when found.Groups["y"].Success =>
                        $"{found.Groups["noun"]} “{(found.Groups["y"].Value == "1" ? Yes : No)}”",
                    _ when found.Groups["unit"].Success => words.Unit == "" ? found.Value : $" {words.Unit} per 1,000 ",
                    { Value: "acting on every case" } => $"always “{Act}”",
                    { Value: "acting on no case" } => $"always “{Decline}”",
                    { Value: "--event 0" or "--event 1" } => Words.EventField,
                    { Value: "--as-of" } => Words.AsOfField,
                    { Value: "not acted on" } => $"decided “{Decline}”",
                    { Value: "acting from the level" } => $"deciding “{Act}” from the level",
                    { Value: "the person's level" } => H,
                    { Value: "acted on" } => $"decided “{Act}”",
                    { Value: "people's confidence" } => H,
                    { Value: "the same h and b" } => "the same two confidences",
                    { Value: "\"learnFrom\"" } => "“Learn only from cases since” in the settings",
                    _ => $"decisions “{Act}”",
                });

    [GeneratedRegex(
        @"(?<noun>[Oo]utcomes?)(?: of)? (?<y>[01])\b(?![.,]\d)|(?<unit>(?: in utility)? per 1,000 )|acting on (?:every|no) case|(?:not )?acted on|acting from the level|the person's level|--event [01]|--as-of|people's confidence|the same h and b|""learnFrom""|decisions (?:of 1|to act)"
    )]
    private static partial Regex Neutral();
}
