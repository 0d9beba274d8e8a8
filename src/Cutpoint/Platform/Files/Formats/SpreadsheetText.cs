namespace Cutpoint.Platform.Files;

/// <summary>
/// Keeps text from being run as a formula, or trimmed, by the leading apostrophe that spreadsheets use, and reads it
/// back.
/// </summary>
internal static class SpreadsheetText
{
    public const char Mark = '\'';

    public static string Protect(string text) => NeedsMark(text) ? Mark + text : text;

    /// <summary>What <see cref="Protect"/> was given, or for any other cell its text without outer spaces.</summary>
    public static string Unprotect(string cell) => cell is [Mark, .. var text] && NeedsMark(text) ? text : cell.Trim();

    public static bool LooksNumeric(string text) => text is [>= '0' and <= '9' or '.' or ',', ..];

    private static bool NeedsMark(string text) =>
        text is ['=' or '+' or '-' or '@' or Mark, ..] || text.AsSpan().Trim().Length != text.Length;
}
