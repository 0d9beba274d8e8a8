namespace Cutpoint.Pages;

/// <summary>Figures and terms in plain words.</summary>
internal static class Words
{
    /// <summary>Exact, since a rounded threshold would contradict the decisions right beside it.</summary>
    public static string Percent(double probability) => $"{probability * 100:0.####}%";

    public static string Threshold(double threshold) => threshold switch { < 0 => "always yes", >= 1 => "never yes", _ => Percent(threshold) };

    public static string Trend(string trend) => trend switch { "rises" => "rises", "falls" => "falls", "dips" => "dips in one stretch", _ => "shows no clear trend" };

    public static string Learner(string name) => name switch
    {
        "threshold" => "The best threshold so far, each level alone",
        "monotone" => "The best thresholds that never rise with the level",
        "pooled" => "Starts from the model and shares evidence across levels",
        "contextual" => "Learns each pair of confidences alone",
        "model" => "Follows the model alone",
        "human" => "The people, before seeing the model",
        _ => "The people, after seeing the model",
    };
}
