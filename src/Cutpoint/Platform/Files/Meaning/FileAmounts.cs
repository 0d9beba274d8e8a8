using Cutpoint.Core;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Files;

/// <summary>A file's stakes and values. Such names mean many things, so only an export's columns are read unasked.</summary>
internal sealed class FileAmounts
{
    public const string Gain = "gain";
    public const string Loss = "loss";
    public const string Value = "value";

    private readonly Table table;
    private readonly FileColumn? gain;
    private readonly FileColumn? loss;
    private readonly FileColumn? value;
    private readonly Dictionary<FileColumn, char?> decimalMarks = [];

    /// <param name="withStakes">False for a file of outcomes.</param>
    public FileAmounts(Table table, FileSettings settings, bool withStakes)
    {
        this.table = table;
        value = table.NamedOrOfExport(Value);
        if (withStakes)
            (gain, loss) = (table.NamedOrOfExport(Gain), table.NamedOrOfExport(Loss));
        if (gain is null != loss is null)
        {
            var (given, missing) = gain is null ? (Loss, Gain) : (Gain, Loss);
            throw ErrorCode.MissingField.At(
                missing,
                $"The stakes have a column for the {given}, but none for the {missing}. Name it with {settings.FormatOption(missing, "NAME")}.",
                "both gain and loss, or neither"
            );
        }
    }

    /// <summary>None if both cells are empty.</summary>
    public Stakes StakesIn(Row row)
    {
        var (won, lost) = (AmountIn(row, gain), AmountIn(row, loss));
        if (won is null && lost is null)
            return default;

        long Checked(long? amount, FileColumn column) =>
            amount switch
            {
                > 0 => amount.Value,
                null => throw Invalid("is empty, although the row has the other half of its stakes.", column),
                _ => throw Invalid("is not above 0. A gain and a loss are both positive numbers.", column),
            };
        InvalidInputException Invalid(string problem, FileColumn column) =>
            CellReader.Invalid(row, column, problem, Amount.AcceptedStake);

        return new Stakes(Checked(won, gain!), Checked(lost, loss!));
    }

    public long? ValueIn(Row row) => AmountIn(row, value);

    private long? AmountIn(Row row, FileColumn? column)
    {
        if (column is null || SpreadsheetText.Unprotect(column.In(row)) is var text && CellText.IsMissing(text))
            return null;

        var mark = AmountText.IsAmbiguous(text) ? DecimalMarkOf(row, column) : AmountText.DecimalMarkIn(text) ?? '.';
        return (AmountText.Read(text, mark) is { } number ? Amount.TryOf(number) : null)
            ?? throw CellReader.Invalid(row, column, "is not an amount.", Amount.AcceptedValue);
    }

    private char DecimalMarkOf(Row row, FileColumn column)
    {
        if (!decimalMarks.TryGetValue(column, out var mark))
            mark = decimalMarks[column] = AmountText.DecimalMarkAmong(table.ValuesOf(column).Counts.Keys);
        return mark
            ?? throw new FatalFileException(
                CellReader.Invalid(
                    row,
                    column,
                    "can have a decimal mark or a thousands separator, and the other rows do not show which. Save the column without thousands separators.",
                    "amounts such as 1234.5"
                )
            );
    }
}
