using Cutpoint.Core;
using Cutpoint.Core.Counting;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Files;

internal enum UnactedOutcome
{
    /// <summary>A filler, such as the bad flag of a loan that was never granted.</summary>
    Pending,

    /// <summary>Real, as from a credit bureau.</summary>
    Known,
}

/// <summary>
/// The rows whose action is 0, where only cases that were acted on have an outcome. An export often fills theirs in
/// with a default.
/// </summary>
internal sealed class UnactedRows
{
    public const string Option = "unacted";

    private const int Many = 20;
    private const double SignificanceLevel = 0.05;

    private readonly FileSettings settings;
    private readonly FileColumn? action;

    public UnactedRows(Table table, FileSettings settings)
    {
        this.settings = settings;
        action =
            settings.Unacted == UnactedOutcome.Pending ? table.Required("action")
            : settings.IsSelective ? table.Optional("action")
            : null;
    }

    public static UnactedOutcome? MeaningNamed(string? name) =>
        name?.Trim().ToLowerInvariant() switch
        {
            null or "" => null,
            "pending" => UnactedOutcome.Pending,
            "known" => UnactedOutcome.Known,
            _ => throw new InvalidInputException(
                Option,
                $"{Option} cannot be {UserText.Quote(name!)}.",
                "pending or known"
            ),
        };

    public bool Has(Row row) => action is not null && CellText.Bit(action.In(row).Trim()) is false;

    public bool IsFiller(Row row) => settings.Unacted == UnactedOutcome.Pending && Has(row);

    /// <summary>Refuses a file whose many unacted rows all have one outcome, unless the user has said what it is.</summary>
    /// <param name="all">The outcomes of all rows.</param>
    public void Check(Tally unacted, Tally all)
    {
        if (settings.Unacted is not null || unacted.Count < Many || Math.Min(unacted.Positives, unacted.Negatives) > 0)
            return;

        var y = unacted.Positives > 0;
        var acted = all - unacted;
        var shareAmongActed = (double)(y ? acted.Positives : acted.Negatives) / Math.Max(1, acted.Count);
        if (Math.Pow(shareAmongActed, unacted.Count) > SignificanceLevel)
            return;

        throw ErrorCode.AmbiguousOutcome.At(
            Option,
            $"All {unacted.Count:N0} rows that have an outcome beside a 0 in the column {UserText.Quote(action!.Name)} are read as the outcome {(y ? 1 : 0)}, "
                + "but a case that was not acted on usually has none. "
                + $"If that value only fills the cell, say so with {settings.FormatOption(Option, "pending")}. "
                + $"If those outcomes are real, say so with {settings.FormatOption(Option, "known")}.",
            "the file once it is said what those outcomes are"
        );
    }
}
