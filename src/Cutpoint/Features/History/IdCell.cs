using Cutpoint.Core;
using Cutpoint.Features.Interactions;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.History;

internal static class IdCell
{
    public static string Read(Row row, FileColumn column)
    {
        try
        {
            return InteractionId.Check(SpreadsheetText.Unprotect(column.In(row)));
        }
        catch (InvalidInputException error)
        {
            throw CellReader.Invalid(row, column, "cannot be an id.", error.Accepted);
        }
    }
}
