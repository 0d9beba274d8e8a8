using System.Text.RegularExpressions;

namespace Cutpoint.Platform.Files;

/// <summary>The rows that tools put around a table's cases.</summary>
internal static partial class NonDataRows
{
    /// <summary>A line of dashes, or a SQL tool's last words.</summary>
    public static bool IsDecoration(Row row)
    {
        var first = FirstTextOf(row);
        return first is ['-' or '+' or '=' or ':' or '(' or 'C' or 'E' or 'T' or (>= '0' and <= '9'), _, _, ..] or "--"
            && MayBeDecoration().IsMatch(first)
            && Decoration().IsMatch(string.Join(' ', row.Cells).Trim());
    }

    public static bool IsLabelledTotals(Row row) => FirstTextOf(row) is [>= 'A', ..] first && Totals().IsMatch(first);

    private static string FirstTextOf(Row row) =>
        Array.Find(row.Cells, cell => !string.IsNullOrWhiteSpace(cell))?.Trim() ?? "";

    // Spares nearly every row the joining of its cells.
    [GeneratedRegex(@"^(?:[-+=:]{2}|\(?[0-9]+ |Completion time|Elapsed|Time)")]
    private static partial Regex MayBeDecoration();

    [GeneratedRegex(
        """
            ^(?: [-+=:|\s]+
               | \([0-9]+\ \p{L}[\p{L}\ ]*(?:\(\p{L}+\)[\p{L}\ ]*)*\)
               | [0-9]+\ (?:rows?|record\(s\))\ (?:selected|affected|returned|in\ set).*
               | (?:Completion\ time|Elapsed|Time):\ [0-9].* )$
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Decoration();

    [GeneratedRegex(
        @"^(?:(?:grand )?totals?(?: général| general)?|totaal|totale|sum|summe|gesamt(?:ergebnis|summe)?|average|mean|all)\s*:?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Totals();
}
