using Cutpoint.Core;
using Cutpoint.Platform.Dates;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Files;

/// <summary>
/// Turns cells into values without guessing. An error names the row, the column, the value and the option that fixes
/// it. At a column's first bad value it looks at the whole column, and a fault of the whole is a
/// <see cref="FatalFileException"/>.
/// </summary>
internal sealed class CellReader(Table table, FileSettings settings)
{
    private readonly Dictionary<string, Scale> scales = settings.Scales();
    private readonly HashSet<(FileColumn, ErrorCode)> checkedColumns = [];
    private readonly Dictionary<string, CallColumn> calls = CallColumn.AllOf(table, settings);

    /// <summary>Where a file has no column of outcomes, and the date of an event says that it came.</summary>
    private readonly FileColumn? eventDate = settings.HasOnlyEventDates ? table.Required(FileDates.Outcome) : null;

    private HashSet<double>? noScoreCodes;

    public OutcomeCoding Coding { get; } = new(table, settings);

    public UnactedRows Unacted { get; } = new(table, settings);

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
        if (scale.Scorecard is not null && IsNoScoreCode(text, column))
        {
            throw Invalid(
                row,
                column,
                "is not a score. Many rows have it and it lies far from the others, as a code for \"no score\" does.",
                scale.Accepted
            );
        }
        if (chance is >= 0 and <= 1)
            return calls.TryGetValue(column.Option, out var call) ? call.ChanceOf(row, chance) : chance;

        CheckColumn(row, column, ErrorCode.WrongScale, scale.Accepted, () =>
            ScaleCheck.OfChances(column, table.ValuesOf(column), scale, settings)
        );
        if (column.Option == "h" && CellText.Number(text) is { } code && CellText.IsCodeForUnknown(code))
        {
            throw Invalid(
                row,
                column,
                $"is not a probability. {NoAnswer.Advice([code], settings)}",
                scale.Accepted,
                scale.IsPlain && code is > 1 and <= 100 ? ErrorCode.WrongScale : null
            );
        }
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
        if (settings.IsHOptional && NoAnswer.IsNamed(cell, settings))
            return (Levels.WithoutH, null);
        if (levels.Edges.Count > 0 && scale.ChanceOf(cell.Trim()) is not null)
        {
            var chance = Probability(row, column);
            return (levels.OfNumber(chance), Millionths.FromProbability(chance, "h"));
        }

        if (LevelNamed(cell, levels, scale) is { } level)
        {
            return scale.IsComplement || calls.ContainsKey(column.Option)
                ? throw NoComplement(row, column)
                : (level, null);
        }

        var accepted = UserText.QuoteAll(levels.Names) + (levels.Edges.Count > 0 ? $", or {scale.Accepted}" : "");
        if (CellText.IsMissing(cell.Trim()))
        {
            return settings.IsHOptional
                ? (Levels.WithoutH, null)
                : throw Invalid(
                    row,
                    column,
                    "is a missing value, and every row needs the person's confidence. "
                        + $"If people may skip it, say so with {settings.FormatOption(NoAnswer.OptionalOption, "true")} (the setting hOptional).",
                    accepted,
                    ErrorCode.UnknownLevel
                );
        }

        bool IsNumber(string text) => levels.Edges.Count > 0 && scale.ChanceOf(text) is not null;
        bool IsLevel(string text) =>
            LevelNamed(text, levels, scale) is not null || IsNumber(text) || NoAnswer.IsNamed(text, settings);

        // Listing levels would not help a column of probabilities.
        var values = table.ValuesOf(column);
        var isNumeric = values.Counts.Keys.Any(IsNumber);
        var advice =
            CellText.Number(cell) is { } code && CellText.IsCodeForUnknown(code) ? NoAnswer.Advice([code], settings)
            : isNumeric ? "Other rows have a number here, so correct this one."
            : ScaleCheck.LevelsAdvice(settings, "A,B,C");
        CheckColumn(row, column, ErrorCode.UnknownLevel, accepted, () => ScaleCheck.OfLevels(values, IsLevel, advice));
        var problem = isNumeric ? "is not a probability." : "is not a level.";
        throw Invalid(row, column, $"{problem} {advice}", accepted, ErrorCode.UnknownLevel);
    }

    /// <summary>Null while pending.</summary>
    public bool? Outcome(Row row)
    {
        if (eventDate?.DateIn(row) is { } date)
        {
            return Unacted.IsFiller(row) ? null
                : CellText.IsMissing(date) || DateText.IsPlaceholder(date) ? !settings.Event
                : settings.Event;
        }

        try
        {
            return Unacted.IsFiller(row) ? null : Coding.Read(row);
        }
        catch (InvalidInputException error)
            when (ErrorCode.Of(error) == ErrorCode.InvalidValue && !CellText.IsError(Coding.Column.In(row).Trim()))
        {
            CheckColumn(row, Coding.Column, ErrorCode.InvalidValue, error.Accepted, Coding.OtherCoding);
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

    private bool IsNoScoreCode(string points, FileColumn column)
    {
        noScoreCodes ??= NoScoreCodes.In(table.ValuesOf(column));
        return noScoreCodes.Contains(CellText.Number(points)!.Value);
    }

    private FatalFileException NoComplement(Row row, FileColumn column) =>
        new(
            Invalid(
                row,
                column,
                $"names a level, and a level has no complement. Leave that option out for this column. {ScaleCheck.LevelsAdvice(settings, "A,B,C")}",
                "the complement only for a column of numbers"
            )
        );

    /// <param name="faultOfColumn">Gives null if the column has only isolated mistakes.</param>
    private void CheckColumn(Row row, FileColumn column, ErrorCode code, string accepted, Func<string?> faultOfColumn)
    {
        if (checkedColumns.Add((column, code)) && faultOfColumn() is { } fault)
            throw new FatalFileException(Invalid(row, column, fault, accepted, code));
    }
}
