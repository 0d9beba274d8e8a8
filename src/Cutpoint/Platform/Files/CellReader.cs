using System.Globalization;
using Cutpoint.Core;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Files;

/// <summary>
/// Turns cells into values without guessing. An error names the row, the column, the value and the option that fixes
/// it.
/// </summary>
internal sealed class CellReader(FileSettings settings)
{
    private static readonly HashSet<string> Unknown = new(
        ["", "NA", "N/A", "#N/A", "NaN", "NULL", @"\N"],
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

    private readonly HashSet<string> percent = settings.PercentOptions();
    private readonly string? positive = settings.Positive is null ? null : Table.Tidy(settings.Positive);
    private string? negative;
    private bool sawPositive;

    public static bool IsMissing(string text) => Unknown.Contains(text);

    public static InvalidInputException Invalid(
        Row row,
        FileColumn column,
        string problem,
        string accepted,
        ErrorCode? code = null
    ) =>
        (code ?? ErrorCode.InvalidValue).At(
            column.Option,
            $"Row {row.Number}, column {UserText.Quote(column.Name)}: {UserText.Quote(column.In(row))} {problem}",
            accepted
        );

    public double Probability(Row row, FileColumn column) =>
        Number(row, column) switch
        {
            >= 0 and <= 1 and var probability => probability,
            > 1 and <= 100 when !percent.Contains(column.Option) && !column.In(row).Contains('%') => throw Invalid(
                row,
                column,
                "is not from 0 to 1. If the column runs from 0 to 100, say so with "
                    + $"{settings.Spell("percent", string.Join(',', percent.Append(column.Option)))}.",
                "a number from 0 to 1, or one such as 62%",
                ErrorCode.WrongScale
            ),
            _ => throw Invalid(
                row,
                column,
                "is not a probability.",
                percent.Contains(column.Option) ? "a number from 0 to 100" : "a number from 0 to 1, or one such as 62%"
            ),
        };

    /// <summary>The level, and in millionths the probability if the cell holds one.</summary>
    public (int Level, int? Probability) Confidence(Row row, FileColumn column, Levels levels)
    {
        try
        {
            var cell = column.In(row);
            var number = Number(row, column);
            if (number is not null && levels.Edges.Count > 0)
                return (levels.OfNumber(Probability(row, column)), Millionths.FromProbability(number.Value, "h"));

            var name = SpreadsheetText.Unprotect(cell);
            if (levels.Contains(name))
                return (levels.OfName(name), null);
            if (number is { } known)
                return (levels.OfNumber(known), null);
            return (levels.OfName(Table.Tidy(cell.TrimStart(SpreadsheetText.Mark))), null);
        }
        catch (InvalidInputException error)
        {
            var advice = $"List the levels, from least to most confident, with {settings.Spell("levels", "A,B,C")}.";
            if (ErrorCode.Of(error) != ErrorCode.UnknownLevel)
            {
                throw ErrorCode
                    .Of(error)
                    .At(error.Field, $"{error.Problem} Or does it name a level? {advice}", error.Accepted);
            }

            var problem = Unknown.Contains(column.In(row).Trim())
                ? "is no value, and every row needs one."
                : $"is not a level. {advice}";
            throw Invalid(row, column, problem, error.Accepted, ErrorCode.UnknownLevel);
        }
    }

    /// <summary>Null while pending.</summary>
    public bool? Outcome(Row row, FileColumn column)
    {
        var text = column.In(row).Trim();
        if (Unknown.Contains(text) && !text.Equals(positive, StringComparison.OrdinalIgnoreCase))
            return null;
        if (positive is null)
        {
            return Bit(text)
                ?? throw Invalid(
                    row,
                    column,
                    $"is not 0 or 1. Say which value means 1 with {settings.Spell("positive", "VALUE")}.",
                    "1 or 0, true or false, t or f, yes or no; empty or NA while pending"
                );
        }

        var y = Bit(positive) is { } one && Bit(text) is { } bit ? bit == one : IsPositive(row, column);
        sawPositive |= y || Bit(positive) is not null;
        return y;
    }

    /// <summary>A person's decision: 0 or 1, or spelt as the outcomes are. Null if unknown.</summary>
    public bool? Decision(Row row, FileColumn? column)
    {
        if (column?.In(row).Trim() is not { } text || Unknown.Contains(text))
            return null;
        if (Bit(text) is { } bit)
            return bit;
        if (positive is not null)
            return IsPositive(row, column);
        throw Invalid(
            row,
            column,
            "is not 0 or 1. Rename the column if it is not a person's decision.",
            "1 or 0, true or false, yes or no, or empty"
        );
    }

    /// <summary>Call after the last row. A misspelt positive value would otherwise make every outcome 0.</summary>
    public void CheckPositiveWasSeen()
    {
        if (negative is not null && !sawPositive)
        {
            throw ErrorCode.InvalidFile.At(
                "positive",
                $"No outcome is {UserText.Quote(positive!)}; all are {UserText.Quote(negative)}. "
                    + $"Check {settings.Spell("positive", "VALUE")}.",
                "a value that the column has"
            );
        }
    }

    private static bool? Bit(string text)
    {
        if (Ones.Contains(text))
            return true;
        if (Zeros.Contains(text))
            return false;
        return Parse(text) switch
        {
            1 => true,
            0 => false,
            _ => null,
        };
    }

    // No value here reaches 1,000, so a comma can only be a decimal one.
    private static double? Parse(string text) =>
        double.TryParse(
            text.Replace(',', '.').Replace('−', '-').AsSpan().Trim(),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var number
        ) && double.IsFinite(number)
            ? number
            : null;

    private double? Number(Row row, FileColumn column) =>
        column.In(row).Trim() switch
        {
            [.. var digits, '%'] => Parse(digits) / 100,
            var text => percent.Contains(column.Option) ? Parse(text) / 100 : Parse(text),
        };

    /// <summary>
    /// A third spelling spoils the file, not just its row: nothing says which of the other two is the mistake.
    /// </summary>
    private bool IsPositive(Row row, FileColumn column)
    {
        var text = Table.Tidy(column.In(row));
        if (text.Equals(positive, StringComparison.OrdinalIgnoreCase))
            return true;

        negative ??= text;
        if (text.Equals(negative, StringComparison.OrdinalIgnoreCase))
            return false;
        throw Invalid(
            row,
            column,
            $"is a third value beside {UserText.Quote(negative)} and "
                + $"{settings.Spell("positive", UserText.Quote(positive!))}.",
            "two values, and empty or NA while pending",
            ErrorCode.AmbiguousOutcome
        );
    }
}
