using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Cutpoint.Platform.Files;

/// <summary>
/// Finds a sheet's errors, such as #REF!. ExcelDataReader gives them as empty cells, which would be pending.
/// </summary>
internal static class WorkbookErrors
{
    /// <summary>By the row's number from 1 and the column's index from 0.</summary>
    public static Dictionary<(long Row, int Column), string> In(Stream file, string sheetName)
    {
        using var archive = new ZipArchive(new FileView(file), ZipArchiveMode.Read);
        using var sheet = XmlReader.Create(PartOf(archive, PathOf(archive, sheetName)));
        Dictionary<(long, int), string> errors = [];
        long row = 0;
        var column = -1;
        var isError = false;
        while (sheet.Read())
        {
            switch (sheet.NodeType == XmlNodeType.Element ? sheet.LocalName : null)
            {
                case "row":
                    row = sheet["r"] is { } number ? long.Parse(number, CultureInfo.InvariantCulture) : row + 1;
                    column = -1;
                    break;
                case "c":
                    column = sheet["r"] is { } address ? ColumnOf(address) : column + 1;
                    isError = sheet["t"] == "e";
                    break;
                case "v" when isError:
                    errors[(row, column)] = sheet.ReadString();
                    break;
            }
        }

        return errors;
    }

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
        archive
            .Entries.First(entry => entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase))
            .Open();

    private static int ColumnOf(string address) =>
        address.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (number, letter) => (26 * number) + letter - 'A' + 1)
        - 1;
}
