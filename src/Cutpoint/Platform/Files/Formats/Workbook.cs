using System.Globalization;
using System.IO.Compression;
using System.Text;
using Cutpoint.Core;
using Cutpoint.Platform.Errors;
using ExcelDataReader;

namespace Cutpoint.Platform.Files;

/// <param name="Markup">It costs another pass over the sheet.</param>
internal sealed record Sheet(string Name, IEnumerable<Row> Rows, Lazy<SheetMarkup> Markup);

/// <summary>xlsx.</summary>
internal static class Workbook
{
    // Real workbooks pack about tenfold.
    private const int MaxPackingRatio = 100;
    private const long SmallBytes = 16 << 20;
    private const long MaxCells = 200_000_000;
    private const int MaxSheets = 64;

    // Each pass holds all the shared strings at twice their size, and one pass can begin within another.
    private const int HeapPerHeldByte = 6;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static List<Sheet> Sheets(Stream file) =>
        Guarded(() =>
        {
            using var archive = new ZipArchive(new FileView(file), ZipArchiveMode.Read);
            CheckSize(archive, file.Length);
            var needsShift = SheetMarkup.SpellsOut1904(archive);

            using var reader = Open(file);
            if (reader.ResultsCount > MaxSheets)
            {
                throw FileLimits.Exceeded(
                    $"The workbook has more than {MaxSheets} sheets. Save the sheet with the cases as a file of its own."
                );
            }
            List<Sheet> sheets = [];
            for (var sheet = 0; sheet < reader.ResultsCount; sheet++, reader.NextResult())
            {
                var name = reader.Name;
                var markup = new Lazy<SheetMarkup>(() => Guarded(() => new SheetMarkup(file, name)));
                sheets.Add(new Sheet(name, Rows(file, sheet, markup, needsShift), markup));
            }
            return sheets;
        });

    /// <summary>No entry unpacks to more than it declares, so the declared sizes bound the work.</summary>
    private static void CheckSize(ZipArchive archive, long packed)
    {
        var unpacked = archive.Entries.Sum(entry => (double)entry.Length);
        if (unpacked > FileLimits.MaxBytes || unpacked > Math.Max(SmallBytes, packed * MaxPackingRatio))
        {
            throw FileLimits.Exceeded(
                $"The workbook unpacks to {unpacked / (1 << 20):N0} MiB, which is over 1 GiB or over "
                    + $"{MaxPackingRatio} times its size. Save it as CSV."
            );
        }

        var held = archive.Entries.Where(IsHeldInMemory).Sum(entry => entry.Length);
        var limit = FileLimits.HeapBytes / HeapPerHeldByte;
        if (held > limit)
        {
            throw ErrorCode.TooLarge.At(
                "file",
                $"The workbook has {held >> 20:N0} MiB of texts and styles, which must all be in memory at once. "
                    + "Save it as CSV, or delete the columns and sheets that are not needed.",
                $"workbooks with up to {limit >> 20:N0} MiB of them, with its {FileLimits.HeapBytes >> 20:N0} MiB of heap"
            );
        }
    }

    private static bool IsHeldInMemory(ZipArchiveEntry entry) =>
        entry.Name.StartsWith("sharedStrings", StringComparison.OrdinalIgnoreCase)
        || entry.Name.StartsWith("styles", StringComparison.OrdinalIgnoreCase);

    private static IExcelDataReader Open(Stream file) => ExcelReaderFactory.CreateOpenXmlReader(new FileView(file));

    /// <param name="needsShift">Its dates count from 1904, and the library has not noticed.</param>
    private static IEnumerable<Row> Rows(Stream file, int sheet, Lazy<SheetMarkup> markup, bool needsShift)
    {
        using var reader = Guarded(() => Open(file));
        for (var skipped = 0; skipped < sheet; skipped++)
            Guarded(reader.NextResult);
        if (Guarded(() => reader.RowCount > FileLimits.MaxRows || (long)reader.RowCount * reader.FieldCount > MaxCells))
            throw FileLimits.Exceeded($"The sheet {UserText.Quote(reader.Name)} spans too many cells. Save it as CSV.");

        long number = 0;
        string CellAt(int column) =>
            reader.IsDBNull(column)
                ? markup.Value.Errors.GetValueOrDefault((number, column), "")
                : Text(reader, column, needsShift);
        string[]? Next()
        {
            number++;
            return reader.Read() ? [.. Enumerable.Range(0, reader.FieldCount).Select(CellAt)] : null;
        }

        while (Guarded(Next) is { } cells)
            yield return new Row(number, cells) { Dates = DatesIn(reader, needsShift) };
    }

    private static Dictionary<int, DateTime>? DatesIn(IExcelDataReader reader, bool needsShift)
    {
        Dictionary<int, DateTime>? dates = null;
        for (var column = 0; column < reader.FieldCount; column++)
        {
            if (ValueOf(reader, column, needsShift) is DateTime date)
                (dates ??= [])[column] = date;
        }

        return dates;
    }

    private static object? ValueOf(IExcelDataReader reader, int column, bool needsShift) =>
        reader.GetValue(column) switch
        {
            // Counting from 1900 allows for a 29 February that this year did not have.
            DateTime date when needsShift => date.AddDays(date < new DateTime(1900, 3, 1) ? 1461 : 1462),
            var value => value,
        };

    private static string Text(IExcelDataReader reader, int column, bool needsShift) =>
        ValueOf(reader, column, needsShift) switch
        {
            // As it is shown, so that naming the column as one of percentages does not divide it twice.
            double number when IsPercentage(reader.GetNumberFormatString(column)) => (number * 100).ToString(
                "G15",
                CultureInfo.InvariantCulture
            ) + "%",
            var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    /// <summary>A % that is quoted or escaped is only a label, and does not scale the number.</summary>
    private static bool IsPercentage(string? format) =>
        format is not null
        && format.Contains('%')
        && format.Replace("\\%", "").Split('"').Where((_, part) => part % 2 == 0).Any(text => text.Contains('%'));

    private static T Guarded<T>(Func<T> read) =>
        FileLimits.Guarded(read, "The file is a damaged workbook. Open it and save it again, or save it as CSV.");
}
