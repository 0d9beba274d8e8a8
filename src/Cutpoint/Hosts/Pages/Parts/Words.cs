using Cutpoint.Core;
using Cutpoint.Features.Interactions;

namespace Cutpoint.Hosts.Pages.Parts;

/// <summary>Figures and terms in plain words.</summary>
internal static class Words
{
    /// <summary>Exact, since a rounded threshold would contradict the decisions right beside it.</summary>
    public static string Percent(double probability) => $"{probability * 100:0.####}%";

    public static string Threshold(double threshold) =>
        threshold switch
        {
            < 0 => "always yes",
            >= 1 => "never yes",
            _ => Percent(threshold),
        };

    public static string Rounded(double probability) =>
        probability is < 0.01 or > 0.9995 ? Percent(probability) : $"{probability * 100:0.#}%";

    /// <summary>
    /// The second half of "When your confidence is high, …". A threshold a millionth below 46% means 46% or more.
    /// </summary>
    public static string Rule(double threshold) =>
        threshold switch
        {
            < 0 => "act whatever the model says",
            >= 1 => "do not act, whatever the model says",
            _ when Math.Round(threshold * Millionths.One) % 1000 == 999 =>
                $"act if the model says {Percent(threshold + 1e-6)} or more",
            _ => $"act if the model says more than {Rounded(threshold)}",
        };

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Decision(int? decision) =>
        decision switch
        {
            1 => "act",
            0 => "do not act",
            _ => "none (imported)",
        };

    public static string Outcome(int? y) =>
        y switch
        {
            1 => "yes",
            0 => "no",
            _ => "pending",
        };

    public static string Outcome(InteractionView row) => Outcome(row.Y) + (row.Assumed ? " (assumed)" : "");

    public static string Horizon(int? days, int? assumed) =>
        (days, assumed) switch
        {
            (null, _) => "There is no horizon: outcomes count as they come.",
            (_, null) =>
                $"A case is mature after {Count(days.Value, "day")}, and overdue if it has no outcome by then.",
            _ =>
                $"A case is mature after {Count(days.Value, "day")}. With no report by then, its outcome is assumed to be {Outcome(assumed)}.",
        };

    /// <summary>A date without a time is kept as its midnight.</summary>
    public static string DayOrTime(DateTime utc) => utc.TimeOfDay == TimeSpan.Zero ? $"{utc:yyyy-MM-dd}" : Time(utc);

    public static string Time(DateTime utc) => $"{utc:yyyy-MM-dd HH:mm:ss} UTC";

    /// <summary>Why a case got its decision.</summary>
    public static string Reason(string level, double b, double threshold, long outcomes, bool exploratory) =>
        $"The model said {Percent(b)}, which is {(b > threshold ? "above" : "not above")} the threshold for "
        + $"the level “{level}” ({Threshold(threshold)}). "
        + (
            outcomes == 0
                ? "That level had no outcomes yet."
                : $"That level had learned from {Count(outcomes, "outcome")}."
        )
        + (
            exploratory
                ? " The case was drawn at random to be acted on all the same, because refused cases teach nothing."
                : ""
        );

    public static string Trend(string trend) =>
        trend switch
        {
            "rises" => "rises",
            "falls" => "falls",
            "dips" => "dips in one stretch",
            _ => "shows no clear trend",
        };

    public static string Learner(string name) =>
        name switch
        {
            "threshold" => "The best threshold so far, each level alone",
            "monotone" => "The best thresholds that never rise with the level",
            "pooled" => "Starts from the model and shares evidence across levels",
            "adaptive" => "Shares evidence across levels, uses pending cases and follows change",
            "waiting" => "Pooled, counting a case only once it is mature",
            "not-waiting" => "Pooled, counting outcomes as they come",
            "contextual" => "Learns each pair of confidences alone",
            "model" => "Follows the model alone",
            "human" => "The people, before seeing the model",
            _ => "The people, after seeing the model",
        };
}
