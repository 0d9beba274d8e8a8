using System.IO.Compression;
using System.Xml.Linq;

namespace Cutpoint.Tests.Support;

/// <summary>
/// Writes small workbooks. A decimal becomes a cell that is formatted as a percentage, a DateTime one as a date, and
/// text that starts with # an error.
/// </summary>
public static class Xlsx
{
    private const string Relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";

    public static byte[] Of(params object[][][] sheets) => Zip(Parts(sheets));

    public static Dictionary<string, string> Parts(params object[][][] sheets)
    {
        var numbers = Enumerable.Range(1, sheets.Length).ToList();
        var parts = numbers.ToDictionary(
            n => $"xl/worksheets/sheet{n}.xml",
            n =>
                new XElement(Main + "worksheet", new XElement(Main + "sheetData", sheets[n - 1].Select(Row))).ToString()
        );
        var names = string.Concat(numbers.Select(n => $"""<sheet name="Sheet{n}" sheetId="{n}" r:id="r{n}"/>"""));
        var links = string.Concat(
            numbers.Select(n =>
                $"""<Relationship Id="r{n}" Type="{Relationships}/worksheet" Target="worksheets/sheet{n}.xml"/>"""
            )
        );
        parts["xl/workbook.xml"] =
            $"""<workbook xmlns="{Main}" xmlns:r="{Relationships}"><sheets>{names}</sheets></workbook>""";
        parts["xl/styles.xml"] =
            $"""<styleSheet xmlns="{Main}"><cellXfs><xf numFmtId="0"/><xf numFmtId="9" applyNumberFormat="1"/><xf numFmtId="14" applyNumberFormat="1"/></cellXfs></styleSheet>""";
        parts["xl/_rels/workbook.xml.rels"] = $"""
            <Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
            <Relationship Id="s" Type="{Relationships}/styles" Target="styles.xml"/>
            {links}
            </Relationships>
            """;
        return parts;
    }

    public static byte[] Zip(Dictionary<string, string> parts)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, xml) in parts)
            {
                var entry = zip.CreateEntry(name);
                entry.LastWriteTime = DateTimeOffset.UnixEpoch.AddYears(50);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(xml);
            }
        }

        return bytes.ToArray();
    }

    private static XElement Row(object[] cells, int row) =>
        new(
            Main + "row",
            new XAttribute("r", row + 1),
            cells.Select(
                (value, column) =>
                    new XElement(
                        Main + "c",
                        new XAttribute("r", $"{(char)('A' + column)}{row + 1}"),
                        value switch
                        {
                            string text and ['#', ..] => [new XAttribute("t", "e"), new XElement(Main + "v", text)],
                            string text =>
                            [
                                new XAttribute("t", "inlineStr"),
                                new XElement(Main + "is", new XElement(Main + "t", text)),
                            ],
                            DateTime date => [new XAttribute("s", 2), new XElement(Main + "v", date.ToOADate())],
                            bool bit => [new XAttribute("t", "b"), new XElement(Main + "v", bit ? 1 : 0)],
                            _ => new object[]
                            {
                                new XAttribute("s", value is decimal ? 1 : 0),
                                new XElement(Main + "v", value),
                            },
                        }
                    )
            )
        );
}
