using System.Globalization;
using System.Text.RegularExpressions;
using Cutpoint.Core;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Files;

/// <summary>
/// What each value of the outcome's column means. The user's lists come first, then the usual marks for missing. Beside
/// one list of outcomes, a single other value is the other outcome, unless it reads as open or unknown.
/// </summary>
internal sealed partial class OutcomeCoding
{
    private const int MaxRemembered = 1000;

    private readonly FileColumn column;
    private readonly FileSettings settings;
    private readonly ColumnValues values;
    private readonly Dictionary<string, bool?> listed = [];
    private readonly Dictionary<string, bool?> remembered = [];

    /// <summary>The outcome that has a list while the other has none.</summary>
    private readonly bool? onlyListed;

    /// <summary>Where that list is one of 1, 0, yes, no and the like: which.</summary>
    private readonly bool? listedBit;

    private readonly HashSet<string> competing = [];

    private (string Key, string Text)? other;
    private bool sawListed;

    public OutcomeCoding(Table table, FileSettings settings)
    {
        this.settings = settings;
        column = table.Outcomes();
        values = table.ValuesOf(column);
        Add("positive", settings.Positive, meaning: true);
        Add("negative", settings.Negative, meaning: false);
        Add("pending", settings.Pending, meaning: null);
        if (settings.Competing is { Length: > 0 } statuses)
        {
            Add(FileFollowUp.CompetingOption, statuses, meaning: !settings.Event);
            competing = [.. ItemsOf(statuses).Select(KeyOf)];
        }

        onlyListed = (settings.Positive is null) == (settings.Negative is null) ? null : settings.Positive is not null;
        if (onlyListed is not null && listed.Where(value => value.Value == onlyListed).ToList() is [var only])
            listedBit = CellText.Bit(only.Key);
    }

    public FileColumn Column => column;

    private bool HasLists => settings.Positive is not null || settings.Negative is not null;

    /// <summary>Its status is one after which the event cannot come.</summary>
    public bool IsCompeting(Row row) => competing.Count > 0 && competing.Contains(KeyOf(column.In(row)));

    /// <summary>Null while pending.</summary>
    public bool? Read(Row row)
    {
        var cell = column.In(row);
        if (remembered.TryGetValue(cell, out var y))
            return y;

        y = MeaningOf(row, column);
        sawListed |= y == onlyListed;
        if (remembered.Count < MaxRemembered)
            remembered[cell] = y;
        return y;
    }

    /// <summary>
    /// The outcome of a row that is left out, if it is plain. Such a row settles nothing about the others.
    /// </summary>
    public bool? Peek(Row row)
    {
        var cell = column.In(row);
        if (remembered.TryGetValue(cell, out var y) || listed.TryGetValue(KeyOf(cell), out y))
            return y;
        return HasLists ? null : CellText.Bit(cell.Trim());
    }

    /// <summary>A person's decision: 0 or 1, or spelt as the outcomes are. Null if unknown.</summary>
    public bool? DecisionIn(Row row, FileColumn decisions)
    {
        var text = decisions.In(row).Trim();
        if (CellText.IsMissing(text) || IsNothing(text) && !HasLists)
            return null;
        if (CellText.Bit(text) is { } bit)
            return bit;

        const string Accepted = "1 or 0, true or false, yes or no, or empty";
        if (!HasLists)
        {
            throw CellReader.Invalid(
                row,
                decisions,
                "is not 0 or 1. Rename the column if it is not a person's decision.",
                Accepted
            );
        }

        // Where 2 is yes, 1 is no; but it has been read as 1.
        var decision = MeaningOf(row, decisions);
        return decision is true && CellText.Number(text) is not null
            ? throw CellReader.Invalid(
                row,
                decisions,
                "leaves it in doubt whether a 1 in this column means yes or no. Write the decisions as 1 and 0.",
                Accepted,
                ErrorCode.AmbiguousOutcome
            )
            : decision;
    }

    /// <summary>Call after the last row. A misspelt value would otherwise make every outcome the other.</summary>
    public void CheckListedWasSeen()
    {
        if (other is not { Text: var text } || sawListed || listedBit is not null && CellText.Bit(text) is not null)
            return;

        var (given, lacking) = onlyListed is true ? ("positive", "negative") : ("negative", "positive");
        throw ErrorCode.InvalidFile.At(
            given,
            $"No outcome is {UserText.Quote(settings.Positive ?? settings.Negative!)}; all are {UserText.Quote(text)}. "
                + $"Check {settings.FormatOption(given, "VALUE")}. If that is right, add {settings.FormatOption(lacking, UserText.Quote(text))}.",
            "a value that the column has"
        );
    }

    /// <summary>
    /// Why a column that is not all 0 and 1 cannot be read by leaving out the other rows: it has another coding. Null
    /// if those rows are isolated mistakes.
    /// </summary>
    public string? OtherCoding()
    {
        var known = values.Counts.Where(value => !listed.ContainsKey(KeyOf(value.Key)) && !IsBlank(value.Key)).ToList();
        long RowsOf(bool? bit) => known.Where(value => CellText.Bit(value.Key) == bit).Sum(value => value.Value);

        var mayBeOutcome = known.Exists(value =>
            CellText.Bit(value.Key) is null
            && (
                CellText.Number(value.Key) is { } number
                    ? number == -1 || !CellText.IsCodeForUnknown(number)
                    : value.Value > 1
            )
        );
        var isOtherCoding =
            RowsOf(null) > RowsOf(true) + RowsOf(false) || (mayBeOutcome && Math.Min(RowsOf(true), RowsOf(false)) == 0);
        return isOtherCoding ? $"is not 0 or 1, and the whole column seems to use other codes. {Question()}" : null;
    }

    /// <summary>The same for spellings that differ in case, in spaces or in how a number is written.</summary>
    public static string KeyOf(string text) =>
        CellText.Number(text)?.ToString(CultureInfo.InvariantCulture) ?? Table.Tidy(text).ToUpperInvariant();

    private static bool IsBlank(string text) => CellText.IsMissing(text) || CellText.IsError(text) || IsNothing(text);

    /// <summary>Missing among ones and zeros, but an outcome like any other beside "Sepsis" or "+".</summary>
    private static bool IsNothing(string text) => text is "None" or "none" or "nil" or "-" or "--" or "–" or "—";

    private static bool ReadsAsOpen(string text) =>
        CellText.Number(text) is { } number
            ? number != -1 && CellText.IsCodeForUnknown(number)
            : OpenOrUnknown().IsMatch(text);

    private void Add(string option, string? list, bool? meaning)
    {
        foreach (var value in list is null ? [] : ItemsOf(list))
        {
            if (!listed.TryAdd(KeyOf(value), meaning) && listed[KeyOf(value)] != meaning)
            {
                throw new InvalidInputException(
                    option,
                    $"The outcome {UserText.Quote(value)} is given two meanings. Take it out of one list.",
                    "each value in only one of positive, negative and pending"
                );
            }
        }
    }

    /// <summary>A comma separates values, except inside one that the column has.</summary>
    private IEnumerable<string> ItemsOf(string list)
    {
        var pieces = list.Split(',');
        var present =
            pieces.Length > 1 ? values.Counts.Keys.Select(Table.Tidy).ToHashSet(StringComparer.OrdinalIgnoreCase) : [];
        for (var start = 0; start < pieces.Length; )
        {
            var end = pieces.Length;
            while (end > start + 1 && !present.Contains(Table.Tidy(string.Join(',', pieces[start..end]))))
                end--;

            var item = Table.Tidy(string.Join(',', pieces[start..end]));
            if (item != "" || pieces.Length == 1)
                yield return item;
            start = end;
        }
    }

    private bool? MeaningOf(Row row, FileColumn from)
    {
        const string Bits = "1 or 0, true or false, t or f, and yes or no, with an empty cell or NA for a pending case";
        var text = Table.Tidy(from.In(row));
        if (listed.TryGetValue(KeyOf(text), out var meaning))
            return meaning;
        if (CellText.IsMissing(text) || (IsNothing(text) && (!HasLists || listedBit is not null)))
            return null;
        if (CellText.IsError(text))
        {
            throw CellReader.Invalid(
                row,
                from,
                "is a spreadsheet's error. Mend its formula.",
                "an outcome, or an empty cell for a pending case"
            );
        }
        if (!HasLists)
            return CellText.Bit(text) ?? throw CellReader.Invalid(row, from, $"is not 0 or 1. {Advice()}", Bits);
        if (onlyListed is not { } named)
            throw Ask(row, from, "is in none of the lists of outcome values that you gave.");

        var bit = listedBit is null ? null : CellText.Bit(text);
        if (bit is not null && bit == listedBit)
            return named;
        if (ReadsAsOpen(text))
            throw Ask(row, from, $"reads as open or unknown. Is it {(named ? "negative" : "positive")} or pending?");

        // Nothing says which of two others is the mistake, so a third value refuses the file and not just its row.
        var key = bit?.ToString() ?? KeyOf(text);
        other ??= (key, text);
        return other.Value.Key == key
            ? !named
            : throw Ask(
                row,
                from,
                $"is a third value, beside {UserText.Quote(other.Value.Text)} and {UserText.Quote(settings.Positive ?? settings.Negative!)}."
            );
    }

    private InvalidInputException Ask(Row row, FileColumn from, string problem) =>
        CellReader.Invalid(
            row,
            from,
            $"{problem} {Question()}",
            "the file once every value has a meaning",
            ErrorCode.AmbiguousOutcome
        );

    private string Question() => $"The column {UserText.Quote(column.Name)} has {values.Summary()}. {Advice()}";

    private string Advice() =>
        $"Say which values mean 1 with {settings.FormatOption("positive", "VALUE")}, which mean 0 with {settings.FormatOption("negative", "VALUE")}, "
        + $"and which are not known yet with {settings.FormatOption("pending", "VALUE")}.";

    // The capitals are REDCap's codes for missing data.
    [GeneratedRegex(
        """
            ^(?: current | open | active | pending | ongoing | running | outstanding | issued | unresolved | awaiting.* | tbd
               | in[\ _-]?(?:progress|grace.*|repayment|review) | late\ ?[(0-9].* | still\ .* | not[\ _](?:yet.*|known|available|recorded|reported|applicable|assessed)
               | unknown | undetermined | indeterminate | missing | censored | lost\ to\ follow.* | ltfu | no\ data | n/?k | n\.a\.?
               | UNK | NI | NASK | ASKU | NAVU? | MSK )$
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex OpenOrUnknown();
}
