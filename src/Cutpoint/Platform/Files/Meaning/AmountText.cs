using System.Globalization;
using System.Text.RegularExpressions;

namespace Cutpoint.Platform.Files;

/// <summary>Amounts as ledgers write them, such as $1,234.50, 1.234,50 €, 1'234.50 and (941).</summary>
internal static partial class AmountText
{
    /// <summary>As 1,234 is, which can be a thousand times as much in one country as in another.</summary>
    public static bool IsAmbiguous(string text) => OneGroup().IsMatch(Bare(text));

    /// <summary>What a text shows of the decimal mark, if anything.</summary>
    public static char? DecimalMarkIn(string text)
    {
        var last = text.AsSpan().LastIndexOfAny('.', ',');
        if (last < 0 || IsAmbiguous(text))
            return null;
        return text.IndexOf(text[last]) == last ? text[last] : OtherThan(text[last]);
    }

    /// <summary>Null if a column's texts do not settle it.</summary>
    public static char? DecimalMarkAmong(IEnumerable<string> texts)
    {
        var shown = texts.Select(DecimalMarkIn).OfType<char>().Distinct().ToList();
        if (shown is not [])
            return shown is [var only] ? only : null;

        // With three decimals throughout, a small amount would have them too. Beside whole ones, they are thousands.
        var marks = texts.SelectMany(text => text).Where(each => each is '.' or ',').Distinct().ToList();
        var hasWhole = texts.Any(text => SmallWhole().IsMatch(Bare(text)));
        return (marks, hasWhole) switch
        {
            ([','], true) or (['.'], false) => '.',
            _ => null,
        };
    }

    /// <summary>Null if it is no amount.</summary>
    public static decimal? Read(string text, char decimalMark)
    {
        var bare = Bare(text);
        var plain =
            decimalMark == '.' ? bare : string.Concat(bare.Select(each => each is '.' or ',' ? OtherThan(each) : each));
        const NumberStyles Styles = NumberStyles.Currency | NumberStyles.AllowExponent;
        var isGrouped = !plain.Contains(',') || Grouped().IsMatch(plain);
        return isGrouped && decimal.TryParse(plain, Styles, CultureInfo.InvariantCulture, out var number)
            ? number
            : null;
    }

    private static char OtherThan(char mark) => mark == '.' ? ',' : '.';

    private static string Bare(string text) => Decoration().Replace(text, "").Replace('−', '-');

    [GeneratedRegex(@"[\p{Sc}\s'’]")]
    private static partial Regex Decoration();

    [GeneratedRegex(@"^[(+-]?[1-9]\d{0,2}[.,]\d{3}[)-]?$")]
    private static partial Regex OneGroup();

    [GeneratedRegex(@"^[(+-]?[1-9]\d{0,2}[)-]?$")]
    private static partial Regex SmallWhole();

    /// <summary>In threes, or in India's twos.</summary>
    [GeneratedRegex(@"^[(+-]?\d{1,3}(,\d{2,3})*,\d{3}(\.\d*)?[)-]?$")]
    private static partial Regex Grouped();
}
