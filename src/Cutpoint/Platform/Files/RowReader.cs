using Cutpoint.Core;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Files;

/// <summary>The rows that were left out under skip-invalid.</summary>
internal sealed class SkippedRows
{
    private const int MaxReasons = 10;

    public int Count { get; private set; }

    /// <summary>For the first few.</summary>
    public List<string> Reasons { get; } = [];

    public void Add(string reason)
    {
        if (Count++ < MaxReasons)
            Reasons.Add(reason);
    }
}

/// <summary>Parses a table's rows. A bad row ends the reading, or under skip-invalid is counted and left out.</summary>
internal static class RowReader
{
    public static IEnumerable<T> Read<T>(
        Table table,
        FileSettings settings,
        SkippedRows skipped,
        Func<CellReader, Row, T> parse
    )
    {
        var cells = new CellReader(settings);
        var read = 0;
        var offScale = 0;
        InvalidInputException? firstOffScale = null;
        foreach (var row in table.Rows())
        {
            T parsed;
            try
            {
                table.CheckWidth(row);
                parsed = parse(cells, row);
            }
            catch (InvalidInputException error) when (!SpoilsFile(ErrorCode.Of(error)))
            {
                if (!settings.SkipInvalid)
                {
                    throw new InvalidInputException(
                        error.Field,
                        $"{error.Problem} To leave out such rows, use {settings.Spell("skip-invalid", "true")}.",
                        error.Accepted,
                        error.Code
                    );
                }

                if (ErrorCode.Of(error) == ErrorCode.WrongScale)
                {
                    offScale++;
                    firstOffScale ??= error;
                }

                skipped.Add(error.Problem);
                continue;
            }

            read++;
            yield return parsed;
        }

        // Skipping most of a column on 0 to 100 would leave its 1s, read as certainty.
        if (offScale > read)
            throw firstOffScale!;
        cells.CheckPositiveWasSeen();
        if (read == 0 && skipped.Count > 0)
            throw FileLimits.Unreadable($"No row of the file could be read. {skipped.Reasons[0]}");
    }

    /// <summary>Leaving out the rows that raise a doubt would keep others that are misread.</summary>
    private static bool SpoilsFile(ErrorCode code) =>
        code == ErrorCode.AmbiguousOutcome || code == ErrorCode.AmbiguousDate;
}
