using System.Text.RegularExpressions;
using Cutpoint.Core;
using Cutpoint.Features.Interactions;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Importing;

internal static partial class IdCell
{
    public static string Read(Row row, FileColumn column)
    {
        var id = SpreadsheetText.Unprotect(column.In(row));
        if (Rounded().IsMatch(id))
        {
            throw CellReader.Invalid(
                row,
                column,
                "is a long number that a spreadsheet has rounded, so it may stand for several cases. Export the file again with the ids as text.",
                "ids with all their digits",
                ErrorCode.RoundedId
            );
        }

        if (CellText.IsError(id) || id == "#N/A")
        {
            throw CellReader.Invalid(
                row,
                column,
                "is a spreadsheet's error. Mend its formula.",
                "an id as text or as a whole number"
            );
        }

        try
        {
            return InteractionId.Check(id);
        }
        catch (InvalidInputException error)
        {
            throw CellReader.Invalid(row, column, "cannot be an id.", error.Accepted);
        }
    }

    /// <summary>Where no id is needed: null in place of one that may stand for several cases.</summary>
    public static string? Peek(Row row, FileColumn column)
    {
        var id = SpreadsheetText.Unprotect(column.In(row));
        return CellText.IsMissing(id.Trim()) || CellText.IsError(id) || Rounded().IsMatch(id) ? null : id;
    }

    // Excel shows numbers so from 12 digits on. R's 1e+05 is exact.
    [GeneratedRegex(@"^[0-9](?:[.,][0-9]+)?[Ee]\+(?:1[1-9]|[2-9][0-9])$")]
    private static partial Regex Rounded();
}
