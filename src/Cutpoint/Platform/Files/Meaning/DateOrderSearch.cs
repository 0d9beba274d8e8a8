using Cutpoint.Core;
using Cutpoint.Platform.Dates;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Files;

/// <summary>Finds out from a file's dates which of day, month and year comes first.</summary>
internal sealed class DateOrderSearch(Table table, FileColumn[] columns, FileSettings settings, long now)
{
    private const int RowsToSample = 1000;

    /// <summary>The one order that fits all of the file's dates, if its dates show one.</summary>
    public DateOrder? Find()
    {
        var sample = CellsIn(table.Rows().Take(RowsToSample));
        if (columns.Length == 0 || !sample.Any(cell => DateText.DependsOnOrder(cell.Text)))
            return null;

        var showing =
            from cell in CellsIn(table.Rows())
            let shown = DateText.OrderShownBy(cell.Text)
            where shown is not null
            select (Cell: cell, Order: shown.Value);
        switch (showing.DistinctBy(each => each.Order).Take(2).ToList())
        {
            case [var only]:
                CheckYearIsLast(only.Cell, only.Order);
                return only.Order;
            case [var (first, _), var (other, _)]:
                throw CellReader.Invalid(
                    other.Row,
                    other.Column,
                    $"has day and month in the other order than {UserText.Quote(first.Text)} in row {first.Row.Number}.",
                    "only one order of day and month in a file",
                    ErrorCode.AmbiguousDate
                );
            default:
                return null;
        }
    }

    /// <summary>
    /// 24-03-05 is a date either way. Days that are taken for years spread a file over decades, so the reading with
    /// the shorter span is the likelier.
    /// </summary>
    private void CheckYearIsLast(Cell example, DateOrder order)
    {
        if (SpanOf(DateOrder.YearFirst) is not { } span || span >= SpanOf(order))
            return;

        string[] ways =
        [
            settings.FormatOption(DateFormat.Option, "ymd"),
            settings.FormatOption(DateFormat.Option, "dmy"),
        ];
        throw CellReader.Invalid(
            example.Row,
            example.Column,
            $"could have the year or the day first. Say which with {string.Join(" or ", ways.Distinct())}.",
            "ymd or dmy",
            ErrorCode.AmbiguousDate
        );
    }

    /// <summary>From the first date to the last; null if one is no date in this order, or is in the future.</summary>
    private long? SpanOf(DateOrder order)
    {
        var (first, last) = (long.MaxValue, long.MinValue);
        foreach (var text in CellsIn(table.Rows()).Select(cell => cell.Text).Where(DateText.DependsOnOrder))
        {
            if (DateText.Parse(text, order) is not { } date || date.IsAfter(now))
                return null;

            (first, last) = (Math.Min(first, date.First), Math.Max(last, date.First));
        }

        return last - first;
    }

    private IEnumerable<Cell> CellsIn(IEnumerable<Row> rows) =>
        from row in rows
        from column in columns
        select new Cell(row, column, column.DateIn(row));

    private readonly record struct Cell(Row Row, FileColumn Column, string Text);
}
