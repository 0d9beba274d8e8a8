using Cutpoint.Core;
using Cutpoint.Core.Judging;

namespace Cutpoint.Hosts.Pages.Wording;

/// <summary>Figures and terms in plain words, where they are the same for every team.</summary>
internal static class Words
{
    public const string AnalysisFailed =
        "The latest figures could not be computed. Decisions and learning go on. "
        + "The service's log has the cause, and a later visit tries again.";

    /// <summary>In place of a level, for the cases without h.</summary>
    public const string NoAnswer = "not given";

    /// <summary>How advice names this field and the next. The file's form looks for these words to bring them forward.</summary>
    public const string EventField = "the answer “Yes” to “Were some cases not followed to the end?”";

    public const string AsOfField = "the field “The day of the export”";

    /// <summary>As a person would round it. Nothing short of 0 or 1 is shown as either.</summary>
    public static string Percent(double probability) => Percent(probability, DecimalsFor(probability));

    /// <summary>
    /// A confidence and its threshold, with the fewest decimals at which they still compare as they really do.
    /// </summary>
    public static (string B, string Threshold) Apart(double b, double threshold)
    {
        var decimals = Math.Max(DecimalsFor(b), DecimalsFor(threshold));
        while (
            decimals < Figures.MaxPercentDecimals
            && (Rounded(b, decimals) > Rounded(threshold, decimals)) != (b > threshold)
        )
        {
            decimals++;
        }
        return (Percent(b, decimals), Percent(threshold, decimals));
    }

    /// <summary>For an estimate. Nothing is shown as certain.</summary>
    public static string Roughly(double probability) =>
        probability switch
        {
            < 0.001 => "under 0.1%",
            > 0.999 => "over 99.9%",
            _ => $"about {Figures.Percent(probability)}",
        };

    public static string Threshold(double threshold) =>
        threshold switch
        {
            < 0 => "always",
            >= 1 => "never",
            _ => Percent(threshold),
        };

    public static string Thresholds(IEnumerable<double> thresholds, double? withoutH) =>
        string.Join(", ", thresholds.Select(Threshold)) + WithoutAnswer(withoutH);

    public static string Thresholds(IEnumerable<string> levels, IEnumerable<double> thresholds, double? withoutH) =>
        string.Join(", ", levels.Zip(thresholds, (level, threshold) => $"{Threshold(threshold)} at “{level}”"))
        + WithoutAnswer(withoutH);

    public static string Band(IReadOnlyList<double> ends) =>
        ends[0] == ends[1] ? $"exactly {Percent(ends[0])}" : $"{Percent(ends[0])} to {Percent(ends[1])}";

    /// <summary>To follow "7,472 cases"; empty if they have no dates.</summary>
    public static string Span(Evaluation cases) =>
        cases.From is null ? "" : $", decided from {cases.From:O} to {cases.To:O}";

    public static string Range(ThresholdRange range) =>
        (range.Low < 0, range.High >= 1) switch
        {
            (true, true) => "any",
            (true, false) => $"up to {Percent(range.High)}",
            (false, true) => $"{Percent(range.Low)} or more",
            _ => $"{Percent(range.Low)} to {Percent(range.High)}",
        };

    /// <summary>What the model must say. A threshold a millionth below 46% means 46% or more.</summary>
    public static string Above(double threshold)
    {
        static bool IsShownExactly(double value) => Math.Abs(Rounded(value, DecimalsFor(value)) - (100 * value)) < 1e-7;

        var next = threshold + Millionths.ToDouble(1);
        return IsShownExactly(threshold) ? $"more than {Percent(threshold)}"
            : IsShownExactly(next) ? $"{Percent(next)} or more"
            : $"more than about {Percent(threshold)}";
    }

    public static string Capital(string text) =>
        text is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : text;

    /// <summary>For the middle of a sentence. An abbreviation keeps its capitals.</summary>
    public static string Small(string text) =>
        text is [var first, var second, ..] && char.IsLower(second) ? char.ToLowerInvariant(first) + text[1..] : text;

    /// <summary>A date without a time is kept as its midnight.</summary>
    public static string DayOrTime(DateTime utc) => utc.TimeOfDay == TimeSpan.Zero ? $"{utc:yyyy-MM-dd}" : Time(utc);

    public static string Time(DateTime utc) => $"{utc:yyyy-MM-dd HH:mm:ss} UTC";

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
            _ => "Shares evidence across levels, uses pending cases and follows change",
        };

    private static string WithoutAnswer(double? threshold) =>
        threshold is { } known ? $", and {Threshold(known)} without an answer" : "";

    private static int DecimalsFor(double probability) => Math.Max(1, Figures.PercentDecimals(probability));

    private static double Rounded(double probability, int decimals) => Math.Round(100 * probability, decimals) + 0;

    private static string Percent(double probability, int decimals) => $"{Rounded(probability, decimals):0.####}%";
}
