using System.Globalization;
using System.Text.RegularExpressions;

namespace Cutpoint.Platform.Files;

/// <summary>What a cell's text is, whatever its column.</summary>
internal static partial class CellText
{
    private static readonly HashSet<string> MissingMarks = new(
        ["", "NA", "N/A", "#N/A", "<NA>", "NaN", "NaT", "NULL", "(null)", "<null>", "[null]", "#NULL!", @"\N", "?"],
        StringComparer.OrdinalIgnoreCase
    );
    private static readonly HashSet<string> Ones = new(
        ["1", "true", "t", "yes", "y"],
        StringComparer.OrdinalIgnoreCase
    );
    private static readonly HashSet<string> Zeros = new(
        ["0", "false", "f", "no", "n"],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>A dot, alone or before a letter, is how SAS and Stata mark it.</summary>
    public static bool IsMissing(string text) =>
        MissingMarks.Contains(text) || text is "." or ['.', '_' or (>= 'a' and <= 'z') or (>= 'A' and <= 'Z')];

    /// <summary>A spreadsheet's error, such as #REF!.</summary>
    public static bool IsError(string text) => text is ['#', .., '!' or '?'] && !IsMissing(text);

    /// <summary>A number of the kind that codebooks give to "unknown", such as -1, 99 or -999.</summary>
    public static bool IsCodeForUnknown(double number) =>
        number is -1 || Nines().IsMatch(number.ToString(CultureInfo.InvariantCulture));

    public static bool? Bit(string text)
    {
        if (Ones.Contains(text))
            return true;
        if (Zeros.Contains(text))
            return false;
        return Number(text) switch
        {
            1 => true,
            0 => false,
            _ => null,
        };
    }

    /// <summary>A comma is a decimal one.</summary>
    public static double? Number(string text) =>
        double.TryParse(
            text.Replace(',', '.').Replace('−', '-').AsSpan().Trim(),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var number
        ) && double.IsFinite(number)
            ? number
            : null;

    [GeneratedRegex("^-?(?:9+|9+[78]|77+|88+)$")]
    private static partial Regex Nines();

    /// <summary>For a cell that is only looked at. It is left longer than any id, and no character is cut in two.</summary>
    public static string Shortened(string cell)
    {
        const int Length = 300;
        return cell.Length <= Length
            ? cell
            : $"{cell.AsSpan(0, char.IsHighSurrogate(cell[Length - 1]) ? Length - 1 : Length)}…";
    }
}
