using Cutpoint.Core;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Files;

/// <summary>
/// Turns cells into values without guessing. An error names the row, the column, the value and the option that fixes
/// it. At a column's first bad value it looks at the whole column, and a fault of the whole is a
/// <see cref="SpoiledFile"/>.
/// </summary>
internal sealed class CellReader(Table table, FileSettings settings)
{
    private readonly Dictionary<string, Scale> scales = settings.Scales();
    private readonly HashSet<(FileColumn, ErrorCode)> judged = [];

    public OutcomeCoding Coding { get; } = new(table, settings);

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

    public double Probability(Row row, FileColumn column)
    {
        var scale = scales[column.Option];
        var text = column.In(row).Trim();
        if (scale.ChanceOf(text) is not { } chance)
        {
            throw Invalid(
                row,
                column,
                scale.IsPlain || scale.IsPercent ? "is not a probability." : "is not a score.",
                scale.Accepted
            );
        }
        if (chance is >= 0 and <= 1)
            return chance;

        Judge(row, column, ErrorCode.WrongScale, scale.Accepted, () =>
            ScaleCheck.OfChances(column, table.ValuesOf(column), scale, settings)
        );
        throw scale.IsPlain && CellText.Number(text) is > 1 and <= 100
            ? Invalid(
                row,
                column,
                $"is not from 0 to 1. {ScaleCheck.Advice(column, [chance], settings)}",
                scale.Accepted,
                ErrorCode.WrongScale
            )
            : Invalid(row, column, "is not a probability.", scale.Accepted);
    }

    /// <summary>The level, and in millionths the probability if the cell holds one.</summary>
    public (int Level, int? Probability) Confidence(Row row, FileColumn column, Levels levels)
    {
        var scale = scales[column.Option];
        var cell = column.In(row);
        if (levels.Edges.Count > 0 && scale.ChanceOf(cell.Trim()) is not null)
        {
            var chance = Probability(row, column);
            return (levels.OfNumber(chance), Millionths.FromProbability(chance, "h"));
        }

        if (LevelNamed(cell, levels, scale) is { } level)
            return scale.IsComplement ? throw NoComplement(row, column) : (level, null);

        var accepted = UserText.QuoteAll(levels.Names) + (levels.Edges.Count > 0 ? $", or {scale.Accepted}" : "");
        if (CellText.IsMissing(cell.Trim()))
            throw Invalid(row, column, "is no value, and every row needs one.", accepted, ErrorCode.UnknownLevel);

        bool IsLevel(string text) =>
            LevelNamed(text, levels, scale) is not null || (levels.Edges.Count > 0 && scale.ChanceOf(text) is not null);
        Judge(row, column, ErrorCode.UnknownLevel, accepted, () =>
            ScaleCheck.OfLevels(table.ValuesOf(column), IsLevel, settings)
        );
        throw Invalid(
            row,
            column,
            $"is not a level. {ScaleCheck.LevelsAdvice(settings, "A,B,C")}",
            accepted,
            ErrorCode.UnknownLevel
        );
    }

    /// <summary>Null while pending.</summary>
    public bool? Outcome(Row row)
    {
        try
        {
            return Coding.Read(row);
        }
        catch (InvalidInputException error)
            when (ErrorCode.Of(error) == ErrorCode.InvalidValue && !CellText.IsError(Coding.Column.In(row).Trim()))
        {
            Judge(row, Coding.Column, ErrorCode.InvalidValue, error.Accepted, Coding.OtherCoding);
            throw;
        }
    }

    /// <summary>Null if unknown.</summary>
    public bool? Decision(Row row, FileColumn? column) => column is null ? null : Coding.DecisionIn(row, column);

    private static int? LevelNamed(string cell, Levels levels, Scale scale)
    {
        var name = SpreadsheetText.Unprotect(cell);
        if (levels.Contains(name))
            return levels.OfName(name);
        if ((scale with { IsComplement = false }).ChanceOf(cell.Trim()) is { } number)
            return levels.Edges.Count == 0 && levels.Contains(number) ? levels.OfNumber(number) : null;

        name = Table.Tidy(cell.TrimStart(SpreadsheetText.Mark));
        return levels.Contains(name) ? levels.OfName(name) : null;
    }

    private SpoiledFile NoComplement(Row row, FileColumn column) =>
        new(
            Invalid(
                row,
                column,
                $"names a level, which has no complement. {ScaleCheck.LevelsAdvice(settings, "A,B,C")}",
                "complement for a column of numbers"
            )
        );

    /// <param name="faultOfWhole">Gives null if the column is sound but for strays.</param>
    private void Judge(Row row, FileColumn column, ErrorCode code, string accepted, Func<string?> faultOfWhole)
    {
        if (judged.Add((column, code)) && faultOfWhole() is { } fault)
            throw new SpoiledFile(Invalid(row, column, fault, accepted, code));
    }
}
