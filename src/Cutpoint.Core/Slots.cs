using System.Text.RegularExpressions;

namespace Cutpoint.Core;

/// <summary>
/// The places in a sentence that a page fills with a team's own words. Each carries its name and its plain words, between
/// control characters that no user's text can have.
/// </summary>
internal static partial class Slots
{
    public static string ActedOn => Of("actedOn", "acted on");

    public static string NotActedOn => Of("notActedOn", "not acted on");

    public static string ActingOnAll => Of("actingOnAll", "acting on every case");

    public static string ActingOnNone => Of("actingOnNone", "acting on no case");

    public static string LearnFrom => Of("learnFrom", "\"learnFrom\"");

    public static string SwitchingModel => Of("switchModel", "switch to it with \"switchModel\"");

    /// <summary>What follows the noun in "the outcome 1".</summary>
    public static string Outcome(bool y) => Of(y ? "yes" : "no", y ? "1" : "0");

    /// <summary>What follows the noun in "outcomes of 1".</summary>
    public static string OfOutcome(bool y) => Of(y ? "yes" : "no", y ? "of 1" : "of 0");

    /// <summary>Its name is stored with a backtest, so it never changes.</summary>
    public static string Of(string name, string plain) => $"\u0001{name}\u0002{plain}\u0003";

    public static bool AreIn(string template) => Slot().IsMatch(template);

    /// <param name="words">Given a slot's name; null keeps its plain words.</param>
    public static string Fill(string template, Func<string, string?> words) =>
        Slot().Replace(template, slot => words(slot.Groups[1].Value) ?? slot.Groups[2].Value);

    public static string Plain(string template) => Fill(template, _ => null);

    [GeneratedRegex("\u0001(.*?)\u0002(.*?)\u0003")]
    private static partial Regex Slot();
}
