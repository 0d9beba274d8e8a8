using Cutpoint.Core;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Files;

/// <summary>
/// Any supported file as a header and rows of text. The header is the first row that has the wanted names.
/// </summary>
internal sealed class Table
{
    public const int MaxRowsAboveHeader = 100;

    private readonly IEnumerable<Row> rows;
    private readonly Row header;
    private readonly FileSettings settings;
    private readonly Dictionary<int, ColumnValues> values = [];
    private readonly Dictionary<string, string> offers = [];
    private long? totalsRow;

    private Table(
        IEnumerable<Row> rows,
        string[] wanted,
        FileSettings settings,
        Sheet? sheet = null,
        int rowsToSearch = MaxRowsAboveHeader
    )
    {
        this.rows = rows;
        this.settings = settings;
        Sheet = sheet;
        header = new Row(0, []);
        foreach (var row in rows.Take(rowsToSearch))
        {
            var names = Array.ConvertAll(row.Cells, Tidy);
            var found = wanted.Count(name => names.Contains(name, StringComparer.OrdinalIgnoreCase));

            // A case with the grade B, or the flag Y, has some of the names too.
            var isCase = found < wanted.Length && names.Any(SpreadsheetText.LooksNumeric);
            var fit = (
                Wanted: isCase ? 0 : found,
                Named: names.Count(name => name != "" && !SpreadsheetText.LooksNumeric(name))
            );
            if (fit.CompareTo(Fit) > 0)
            {
                header = row with { Cells = settings.RowNames is true ? ["", .. names] : names };
                Fit = fit;
            }
            if (Fit.Wanted == wanted.Length)
                break;
        }
    }

    public IReadOnlyList<string> ColumnNames => [.. header.Cells.Where(name => name != "")];

    /// <summary>What the user should know of the rows that have been read.</summary>
    public IReadOnlyList<string> Notes
    {
        get
        {
            string?[] notes =
            [
                IsEncodingGuessed
                    ? "The file is not UTF-8, and was read as Windows-1252. If its ids or names look wrong, save it as UTF-8."
                    : null,
                totalsRow is null ? null : $"Row {totalsRow} was taken for totals, and left out.",
                Sheet?.Markup.Value.HiddenRowsNote,
                Sheet?.Markup.Value.FormulasNote,
            ];
            return [.. notes.OfType<string>(), .. offers.Values];
        }
    }

    private bool IsEncodingGuessed { get; init; }

    private Sheet? Sheet { get; }

    private (int Wanted, int Named) Fit { get; }

    /// <param name="file">Must be seekable, and stay open while the table is in use.</param>
    /// <param name="required">The options whose columns mark the header.</param>
    public static Table Open(Stream file, FileSettings settings, params string[] required)
    {
        FileLimits.CheckSize(file.Length);
        string[] wanted =
        [
            .. required.Select(option => Tidy(settings.ColumnFor(option) ?? option)).Where(name => name != ""),
        ];
        var table = FileKinds.Of(file) switch
        {
            FileKind.Zip => OfWorkbook(file, wanted, settings),
            FileKind.Parquet => new Table(ParquetFile.Rows(file, settings), wanted, settings, rowsToSearch: 1),
            FileKind.Gzip => throw FileLimits.Unreadable("The file is packed twice. Unpack it first."),
            _ => OfText(file, wanted, settings),
        };
        if (table is not { Fit.Named: > 0 })
            throw FileLimits.Unreadable("The file is empty, or has no row of column names.");

        if (settings.RowNames is null && table.Fit.Wanted == wanted.Length)
        {
            RowNames.Check(
                table.header,
                table.Rows(),
                required.Contains("b") ? table.Required("b") : null,
                table.Find("y", settings.ColumnFor("y")),
                settings
            );
        }
        return table;
    }

    /// <summary>One space between words and none around them.</summary>
    public static string Tidy(string text) =>
        string.Join(' ', text.Replace("\uFEFF", "").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    public FileColumn Required(string option) =>
        Find(option, settings.ColumnFor(option)) ?? throw Missing(option, UsualName(option));

    /// <summary>
    /// A column that the user named must be there; an empty name says that there is none. A column is not found by its
    /// usual name if the user has given it another meaning.
    /// </summary>
    public FileColumn? Optional(string option) =>
        settings.ColumnFor(option) is null && settings.IsTaken(UsualName(option))
            ? null
            : Find(option, settings.ColumnFor(option));

    /// <summary>The column of outcomes. If the user has said that there is none, one that is empty in every row.</summary>
    public FileColumn Outcomes() => RequiredUnlessDenied("y", settings.MayLackOutcomes || settings.HasOnlyEventDates);

    /// <summary>The same for the column of h.</summary>
    public FileColumn Confidences() => RequiredUnlessDenied("h", mayLack: true);

    /// <summary>A column that has its meaning only if the file is one of Cutpoint's exports.</summary>
    public FileColumn? OfExport(string name) =>
        ColumnNames.Contains("assumed_y") && ColumnNames.Contains("policy_version") ? Optional(name) : null;

    /// <summary>For an option whose usual name means many things, and so is trusted only in an export.</summary>
    public FileColumn? NamedOrOfExport(string option) =>
        settings.ColumnFor(option) is { } named ? Find(option, named) : OfExport(option);

    /// <param name="named">Null for the option's usual column, which may be missing.</param>
    public FileColumn? Find(string option, string? named)
    {
        var name = Tidy(named ?? UsualName(option));
        if (name == "")
            return null;

        var matches = header
            .Cells.Index()
            .Where(cell => cell.Item.Equals(name, StringComparison.OrdinalIgnoreCase))
            .ToList();
        return matches switch
        {
            [] => named is null ? Offer(option, name) : throw Missing(option, name),
            [var only] => new FileColumn(option, only.Item, only.Index),
            _ => throw ErrorCode.InvalidFile.At(
                option,
                $"Row {header.Number} has the column {UserText.Quote(name)} more than once. Rename or remove all but one.",
                "only one column with that name"
            ),
        };
    }

    /// <summary>Adds to the refusal of a file what may have left its cells empty.</summary>
    public InvalidInputException Explained(InvalidInputException error) =>
        Sheet?.Markup.Value.FormulasNote is { } note
            ? new InvalidInputException(error.Field, $"{error.Problem} {note}", error.Accepted, error.Code)
            : error;

    /// <summary>Every column that has a name.</summary>
    public IEnumerable<FileColumn> Columns() =>
        header
            .Cells.Index()
            .Where(cell => cell.Item != "")
            .Select(cell => new FileColumn(cell.Item, cell.Item, cell.Index));

    public ColumnValues ValuesOf(FileColumn column)
    {
        values.TryAdd(column.Index, new ColumnValues(Rows().Where(row => !IsTooWide(row)).Select(column.In)));
        return values[column.Index];
    }

    /// <summary>The cases' rows. Each call reads the file again, and may do so in the middle of another.</summary>
    public IEnumerable<Row> Rows()
    {
        Row? mayBeTotals = null;
        var isLabelOfCases = false;
        foreach (var row in RowsBelowHeader())
        {
            if (mayBeTotals is { } earlier)
            {
                yield return earlier;
                isLabelOfCases = true;
            }

            mayBeTotals = !isLabelOfCases && NonDataRows.IsLabelledTotals(row) ? row : null;
            if (mayBeTotals is null)
                yield return row;
        }

        totalsRow = mayBeTotals?.Number;
    }

    /// <summary>The first rows: as many as this, or fewer if they are wide or long.</summary>
    public List<Row> FirstRows(int count)
    {
        // What a string takes in memory beside its text.
        const int OverheadCharacters = 16;

        List<Row> first = [];
        long characters = 0;
        foreach (var row in Rows().Take(count))
        {
            first.Add(row);
            characters += row.Cells.Sum(cell => (long)cell.Length + OverheadCharacters);
            if (characters > FileLimits.MaxSampledCharacters)
                break;
        }

        return first;
    }

    /// <summary>A row wider than the header has a separator inside a value, so its columns have shifted.</summary>
    public bool IsTooWide(Row row) =>
        row.Cells.Length > header.Cells.Length
        && !Array.TrueForAll(row.Cells[header.Cells.Length..], string.IsNullOrWhiteSpace);

    public void CheckWidth(Row row)
    {
        if (IsTooWide(row))
        {
            throw ErrorCode.InvalidFile.At(
                "file",
                $"Row {row.Number} has {row.Cells.Length} cells, but the header has {header.Cells.Length}.",
                "a value that holds the separator, such as a decimal comma, only inside quotes"
            );
        }
    }

    /// <summary>Whether two names differ only in case and in what stands between their words.</summary>
    public static bool LookAlike(string one, string other) =>
        string.Concat(one.Where(char.IsLetterOrDigit))
            .Equals(string.Concat(other.Where(char.IsLetterOrDigit)), StringComparison.OrdinalIgnoreCase);

    private static string UsualName(string option) => option.Replace('-', '_');

    private static Table? OfText(Stream file, string[] wanted, FileSettings settings)
    {
        var encoding = TextEncoding.Detect(file);
        return DelimitedText
            .Readings(file, encoding)
            .Select(rows => new Table(rows, wanted, settings) { IsEncodingGuessed = encoding == TextEncoding.Fallback })
            .MaxBy(table => table.Fit);
    }

    private static Table? OfWorkbook(Stream file, string[] wanted, FileSettings settings)
    {
        var sheets = Workbook.Sheets(file);
        var chosen = sheets.FindAll(sheet =>
            settings.Sheet is null || sheet.Name.Equals(settings.Sheet, StringComparison.OrdinalIgnoreCase)
        );
        var tables = chosen.ConvertAll(sheet => new Table(sheet.Rows, wanted, settings, sheet));
        var fitting = tables.FindAll(table => table.Fit.Wanted == wanted.Length);
        if (fitting.Count > 1 || (tables.Count == 0 && settings.Sheet is not null))
        {
            var problem =
                tables.Count == 0
                    ? $"There is no sheet {UserText.Quote(settings.Sheet!)}."
                    : $"The sheets {UserText.QuoteAll(fitting.Select(table => table.Sheet!.Name))} all have the columns.";
            throw ErrorCode.InvalidFile.At(
                "sheet",
                $"{problem} Choose one with {settings.FormatOption("sheet", "NAME")}.",
                UserText.QuoteAll(sheets.Select(sheet => sheet.Name))
            );
        }

        return tables.MaxBy(table => table.Fit);
    }

    private IEnumerable<Row> RowsBelowHeader()
    {
        var count = 0;
        foreach (
            var row in rows.Where(row => row.Number > header.Number && !row.IsEmpty && !NonDataRows.IsDecoration(row))
        )
        {
            if (++count > FileLimits.MaxRows)
                throw FileLimits.TooManyRows();
            yield return row.Damage is null ? row : throw FileLimits.Unreadable($"Row {row.Number}: {row.Damage}.");
        }
    }

    private string? LookalikeOf(string name) => ColumnNames.FirstOrDefault(column => LookAlike(column, name));

    /// <summary>Reading it unasked would change what a file of an earlier release means.</summary>
    private FileColumn? Offer(string option, string name)
    {
        if (option.Contains('-') && LookalikeOf(name) is { } alike)
        {
            offers[option] =
                $"The column {UserText.Quote(alike)} is not read. If it holds {name}, say so with {settings.FormatOption(option, UserText.Quote(alike))}.";
        }
        return null;
    }

    private FileColumn RequiredUnlessDenied(string option, bool mayLack) =>
        mayLack && settings.ColumnFor(option) is { } named && Tidy(named) == ""
            ? new FileColumn(option, option, int.MaxValue)
            : Required(option);

    private InvalidInputException Missing(string option, string name) =>
        ErrorCode.MissingColumn.At(
            option,
            $"Row {header.Number}, the header, has no column {UserText.Quote(name)}. "
                + $"Name the column that holds {option} with {settings.FormatOption(option, (LookalikeOf(name) ?? "NAME") + (CallColumn.IsOption(option) ? "=VALUE" : ""))}."
                + (
                    option == "y" && name != ""
                        ? $" If it has only the date of an event, say so with {settings.FormatOption("y", "\"\"")}, {settings.FormatOption(FileFollowUp.EventOption, "1")} and {settings.FormatOption(FileDates.Outcome, "NAME")}."
                        : ""
                )
                + (
                    option == "h"
                        ? $" If nobody was asked for it, say so with {settings.FormatOption("h", "\"\"")}, which sets hOptional."
                    : option == "y" && name != "" && settings.MayLackOutcomes
                        ? $" If the file has no outcomes yet, say so with {settings.FormatOption("y", "\"\"")}."
                    : ""
                ),
            UserText.QuoteAll(ColumnNames.Take(40))
        );
}
