using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Cutpoint.Platform.Files;

/// <summary>
/// What ExcelDataReader does not tell of a sheet. It gives errors such as #REF!, and formulas that were never
/// calculated, as empty cells, which would be pending.
/// </summary>
internal sealed class SheetMarkup
{
    /// <summary>Below worksheet, sheetData, row and c. Rules for validation and formatting have formulas too.</summary>
    private const int DepthInCell = 4;

    private int hiddenRows;
    private int formulas;
    private int formulasWithValue;
    private int formulasWithZero;

    public SheetMarkup(Stream file, string sheetName)
    {
        using var archive = new ZipArchive(new FileView(file), ZipArchiveMode.Read);
        using var sheet = XmlReader.Create(PartOf(archive, PathOf(archive, sheetName)));
        Read(sheet);
    }

    /// <summary>By the row's number from 1 and the column's index from 0.</summary>
    public Dictionary<(long Row, int Column), string> Errors { get; } = [];

    public string? HiddenRowsNote =>
        hiddenRows == 0
            ? null
            : $"The sheet has hidden or filtered rows ({hiddenRows:N0}), and they were read like the others. "
                + "To leave them out, copy the visible rows to a new sheet.";

    /// <summary>Programs that write formulas without calculating them give them no value, or all the value 0.</summary>
    public string? FormulasNote =>
        formulas > formulasWithValue
            ? $"The sheet has formulas without a value ({formulas - formulasWithValue:N0}), which were read as empty cells. {Recalculate}"
        : formulas > 1 && formulas == formulasWithZero
            ? $"All {formulas:N0} formulas of the sheet have the value 0, as if they had never been calculated. {Recalculate}"
        : null;

    private static string Recalculate => "Open the workbook in a spreadsheet program, recalculate it and save it.";

    /// <summary>The library takes date1904="1", as Excel writes it, but not "true", as LibreOffice does.</summary>
    public static bool SpellsOut1904(ZipArchive archive) =>
        EntryOf(archive, "xl/workbook.xml") is { } workbook
        && XDocument
            .Load(workbook.Open())
            .Root!.Elements()
            .Any(element => element.Name.LocalName == "workbookPr" && (string?)element.Attribute("date1904") == "true");

    private static string PathOf(ZipArchive archive, string sheetName)
    {
        XElement Find(string part, string attribute, string value) =>
            XDocument
                .Load(PartOf(archive, part))
                .Descendants()
                .First(element => (string?)element.Attribute(attribute) == value);

        var id = Find("xl/workbook.xml", "name", sheetName)
            .Attributes()
            .First(attribute => attribute.Name.LocalName == "id")
            .Value;
        var target = (string)Find("xl/_rels/workbook.xml.rels", "Id", id).Attribute("Target")!;
        return target.StartsWith('/') ? target[1..] : $"xl/{target}";
    }

    private static Stream PartOf(ZipArchive archive, string path) =>
        EntryOf(archive, path)?.Open() ?? throw new InvalidDataException();

    private static ZipArchiveEntry? EntryOf(ZipArchive archive, string path) =>
        archive.Entries.FirstOrDefault(entry =>
            entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase)
        );

    private static int ColumnOf(string address) =>
        address.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (number, letter) => (26 * number) + letter - 'A' + 1)
        - 1;

    private void Read(XmlReader sheet)
    {
        long row = 0;
        var column = -1;
        string? type = null;
        var isFormula = false;
        var isUncountedHidden = false;
        while (sheet.Read())
        {
            switch (sheet.NodeType == XmlNodeType.Element ? sheet.LocalName : null)
            {
                case "row":
                    row = sheet["r"] is { } number ? long.Parse(number, CultureInfo.InvariantCulture) : row + 1;
                    column = -1;
                    isUncountedHidden = sheet["hidden"] is "1" or "true";
                    break;
                case "c":
                    column = sheet["r"] is { } address ? ColumnOf(address) : column + 1;
                    type = sheet["t"];
                    isFormula = false;
                    break;
                case "f" when sheet.Depth == DepthInCell:
                    isFormula = true;
                    formulas++;
                    break;
                case "v" or "is":
                    hiddenRows += isUncountedHidden ? 1 : 0;
                    isUncountedHidden = false;
                    if (sheet.LocalName == "v" && (isFormula || type == "e"))
                        AddValue((row, column), sheet.ReadString(), type, isFormula);
                    break;
            }
        }
    }

    private void AddValue((long Row, int Column) cell, string value, string? type, bool isFormula)
    {
        if (type == "e")
            Errors[cell] = value;

        // A formula that gives text may give the empty text.
        if (isFormula && (value != "" || type == "str"))
            formulasWithValue++;
        if (isFormula && value == "0")
            formulasWithZero++;
    }
}
