using Cutpoint.Core;
using Cutpoint.Platform.Dates;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Files;

/// <summary>A row's dates; each is null if the row does not have it.</summary>
/// <param name="OutcomeAt">Without an outcome, the last contact with a case that was lost to follow-up.</param>
internal readonly record struct RowDates(long? DecidedAt, When? OutcomeAt)
{
    /// <summary>The first moment at which the outcome can have been known.</summary>
    public long? OutcomeTime => OutcomeAt is { } known ? Math.Max(known.First, DecidedAt ?? long.MinValue) : null;
}

/// <summary>
/// Reads a file's dates. Where something needs them, a bad one refuses its row. Otherwise the row is kept without it,
/// since files were read before dates were.
/// </summary>
internal sealed class FileDates
{
    public const string Decided = "decided-at";
    public const string Outcome = "outcome-at";
    public const string FollowUpDays = "follow-up-days";

    private const int MaxRemembered = 20_000;

    private readonly Table table;
    private readonly FileSettings settings;
    private readonly long now;
    private readonly bool isStrict;
    private readonly FileColumn? decided;
    private readonly FileColumn? outcome;
    private readonly FileColumn? lost;
    private readonly FileColumn? days;
    private readonly DateFormat format;
    private readonly Dictionary<string, When?> remembered = [];
    private readonly RowCount unread = new();
    private readonly RowCount placeholders = new();
    private string? firstUnread;
    private string? firstPlaceholder;

    /// <param name="withDecisions">False for a file of outcomes alone.</param>
    public FileDates(Table table, FileSettings settings, long now, bool withDecisions = true)
    {
        this.table = table;
        this.settings = settings;
        this.now = now;
        format = settings.DateFormat;
        string?[] asked = [settings.ColumnFor(Decided), settings.ColumnFor(Outcome), settings.ColumnFor(FollowUpDays)];
        isStrict = settings.NeedsDates || format.IsGiven || !Array.TrueForAll(asked, string.IsNullOrEmpty);
        try
        {
            days = settings.ColumnFor(FollowUpDays) is { } named ? table.Find(FollowUpDays, named) : null;
            if (days is not null && !withDecisions)
            {
                throw new InvalidInputException(
                    FollowUpDays,
                    "A file of outcomes has no date of the decision to count days from.",
                    "the date of each outcome"
                );
            }
            if (withDecisions)
                decided = settings.NeedsDates || days is not null ? table.Required(Decided) : table.Optional(Decided);

            outcome = days is null ? table.Optional(Outcome) : null;
            lost = table.OfExport("lost_at");
            if (!format.IsGiven)
                format = format with { Order = new DateOrderSearch(table, Columns, settings, now).Find() };
        }
        catch (InvalidInputException error) when (!isStrict)
        {
            decided = null;
            outcome = null;
            firstUnread = error.Problem;
        }
    }

    /// <summary>What the user should know of the rows that have been read.</summary>
    public IEnumerable<string> Notes =>
        new[]
        {
            unread.Note(rows => $"Dates were left out of {rows}. {firstUnread}")
                ?? (firstUnread is null ? null : $"The dates were left out. {firstUnread}"),
            placeholders.Note(rows =>
                $"In {rows} the outcome's date is a mark for none, such as {UserText.Quote(firstPlaceholder!)}. The outcome is kept without a date."
            ),
        }.OfType<string>();

    private FileColumn[] Columns => [.. new[] { decided, outcome }.OfType<FileColumn>()];

    /// <param name="hasOutcome">Beside a pending case, a date may be that of a due payment, and is not read.</param>
    public RowDates Read(Row row, bool hasOutcome)
    {
        var decidedAt = Leniently(row, () => DecisionIn(row));
        if (days is not null)
        {
            return new RowDates(
                decidedAt?.First,
                hasOutcome || settings.Event is not null ? AfterDays(row, decidedAt) : null
            );
        }
        var column = hasOutcome || settings.Event is not null ? outcome : lost;
        var outcomeAt = column is null ? null : Leniently(row, () => OutcomeIn(row, column, decidedAt?.First));
        return new RowDates(decidedAt?.First, outcomeAt);
    }

    /// <summary>Reads the file again, for its latest date that is not in the future; null if it has none.</summary>
    public When? Latest() =>
        table
            .Rows()
            .SelectMany(row =>
                Columns
                    .Select(column => Parse(column.DateIn(row)))
                    .Append(days is null ? null : Later(Parse(decided!.DateIn(row)), days.In(row)))
            )
            .Where(date => date?.IsAfter(now) is false)
            .MaxBy(date => date!.Value.First);

    /// <summary>Null unless the text is a number of days, up to a hundred years.</summary>
    private static When? Later(When? start, string days) =>
        start is { First: var first } && CellText.Number(days.Trim()) is >= 0 and <= 36_525 and var count
            ? When.At(first + (long)(count * TimeSpan.MicrosecondsPerDay))
            : null;

    private When? AfterDays(Row row, When? decidedAt)
    {
        if (decidedAt is null || CellText.IsMissing(days!.In(row).Trim()))
            return null;
        var end = Later(decidedAt, days.In(row))
            ?? throw CellReader.Invalid(row, days, "is not a number of days.", "a number from 0 up");
        return end.IsAfter(now)
            ? throw CellReader.Invalid(
                row,
                days,
                "ends in the future.",
                "the days that the case has been followed so far"
            )
            : end;
    }

    private When? Leniently(Row row, Func<When?> read)
    {
        try
        {
            return read();
        }
        catch (InvalidInputException error) when (!isStrict)
        {
            firstUnread ??= error.Problem;
            unread.Add(row.Number);
            return null;
        }
    }

    private When? Parse(string text)
    {
        if (remembered.TryGetValue(text, out var when))
            return when;

        when = format.Parse(text);
        if (remembered.Count < MaxRemembered)
            remembered[text] = when;

        return when;
    }

    private When? DecisionIn(Row row)
    {
        var when = DateIn(row, decided);
        return when is null && settings.NeedsDates && decided is not null
            ? throw CellReader.Invalid(
                row,
                decided,
                "is not a date. With a horizon, learnFrom or a replay by date, every case needs one.",
                DateText.Examples
            )
            : when;
    }

    private When? OutcomeIn(Row row, FileColumn column, long? decidedAt)
    {
        var text = column.DateIn(row);
        if (Parse(text)?.IsAfter(now) is not false && DateText.IsPlaceholder(text))
        {
            firstPlaceholder ??= text;
            placeholders.Add(row.Number);
            return null;
        }

        var when = DateIn(row, column);
        if (decidedAt is not { } time || when?.IsBefore(time) is not true)
            return when;

        throw CellReader.Invalid(
            row,
            column,
            $"is before the decision, {UserText.Quote(decided!.DateIn(row))}.",
            "the date on which the outcome became known"
        );
    }

    private When? DateIn(Row row, FileColumn? column)
    {
        if (column?.DateIn(row) is not { } text || CellText.IsMissing(text))
            return null;
        if (Parse(text) is not { } date)
            throw Unreadable(row, column, text);
        return date.IsAfter(now)
            ? throw CellReader.Invalid(
                row,
                column,
                "is in the future.",
                $"a date or time up to now, and takes a time without a zone to be in {format.Zone?.Id ?? "UTC"}"
            )
            : date;
    }

    private InvalidInputException Unreadable(Row row, FileColumn column, string text)
    {
        if (!format.IsGiven && DateText.Parse(text, DateOrder.DayFirst) is not null)
        {
            string[] ways = [settings.FormatOption("date-format", "dmy"), settings.FormatOption("date-format", "mdy")];
            return CellReader.Invalid(
                row,
                column,
                $"could have the day or the month first. Say which with {string.Join(" or ", ways.Distinct())}.",
                "dmy or mdy, or ymd if the year is first",
                ErrorCode.AmbiguousDate
            );
        }

        var problem = text.All(character => char.IsAsciiDigit(character) || character == '.')
            ? "is a number, and programs count days from different starting dates. Save the column as dates."
                + (
                    column == outcome && decided is not null
                        ? $" If it is the number of days of follow-up, name it with {settings.FormatOption(FollowUpDays, column.Name)} in place of a date."
                        : ""
                )
            : "is not a date.";
        var advice = format.Pattern is { } pattern
            ? $"It does not fit the pattern {UserText.Quote(pattern)}."
            : $"For another way of writing dates, give its pattern with {settings.FormatOption(DateFormat.Option, "yyyyMM")} or the like.";
        return CellReader.Invalid(row, column, $"{problem} {advice}", DateText.Examples);
    }
}
