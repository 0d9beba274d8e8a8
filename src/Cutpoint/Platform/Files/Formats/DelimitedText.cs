using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;
using Cutpoint.Core;

namespace Cutpoint.Platform.Files;

/// <summary>CSV and TSV.</summary>
internal static partial class DelimitedText
{
    private const int BufferCharacters = 4096;

    /// <summary>The file's rows by each separator that it might use; by one only, if it says which.</summary>
    public static IEnumerable<IEnumerable<Row>> Readings(Stream file, Encoding encoding)
    {
        using var reader = new LimitedReader(file, encoding);
        var start = new char[BufferCharacters];
        var firstLine = new string(start, 0, reader.ReadBlock(start)).Split('\r', '\n')[0];
        return SeparatorsFor(firstLine).Select(separator => Rows(file, encoding, separator));
    }

    private static string SeparatorsFor(string firstLine)
    {
        var declared = firstLine.TrimStart('"');
        if (
            declared.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            && declared is [_, _, _, _, not ('"' or '\0') and var separator, ..]
        )
        {
            return $"{separator}";
        }

        // R's write.table. Spaces are no separator otherwise, since padding would shift the columns.
        return QuotedWithSpaces().IsMatch(firstLine) ? " ,;\t|" : ",;\t|";
    }

    [GeneratedRegex("""^"[^"]*"(?: "[^"]*")+$""")]
    private static partial Regex QuotedWithSpaces();

    private static IEnumerable<Row> Rows(Stream file, Encoding encoding, char separator)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            IgnoreBlankLines = false,
            BufferSize = BufferCharacters,
            // Spaces may stand outside quotes. A quote inside an unquoted cell is just a character.
            TrimOptions = separator == ' ' ? TrimOptions.None : TrimOptions.Trim,
            WhiteSpaceChars = separator == ' ' ? [] : [' '],
            BadDataFound = null,
        };
        using var reader = new LimitedReader(file, encoding);
        using var parser = new CsvParser(reader, configuration);
        while (parser.Read())
        {
            var line = reader.Line;
            var raw = parser.RawRecord.AsSpan().TrimEnd("\r\n");
            if (raw.Length > FileLimits.MaxLineCharacters)
                throw LimitedReader.TooLong(line);

            // Rows swallowed by an open quote would otherwise be lost in silence.
            var cells = parser.Record!;
            var runsOn =
                raw.ContainsAny('\r', '\n')
                && cells.Any(cell => cell.AsSpan().ContainsAny('\r', '\n') && !IsQuotedWhole(parser.RawRecord, cell));
            yield return new Row(
                line,
                cells,
                runsOn
                    ? "a quote opens here and is not closed where its cell ends. Close the quote, or export the file again"
                    : null
            );
            reader.Line = parser.RawRow + 1L;
        }
    }

    private static bool IsQuotedWhole(string raw, string cell) =>
        raw.Contains($"\"{cell.Replace("\"", "\"\"")}\"", StringComparison.Ordinal);

    /// <summary>
    /// Stops a line without end from filling memory. The parser reads ahead, so the exact limit is checked on the row.
    /// </summary>
    private sealed class LimitedReader(Stream file, Encoding encoding)
        : StreamReader(new FileView(file), encoding, detectEncodingFromByteOrderMarks: false, 64 * 1024)
    {
        private long charactersInLine;

        public long Line
        {
            get;
            set
            {
                field = value;
                charactersInLine = 0;
            }
        } = 1;

        public static InvalidInputException TooLong(long line) =>
            FileLimits.Exceeded($"Row {line} is longer than 64 KiB, or opens a quote that is never closed.");

        public override int Read(char[] buffer, int index, int count)
        {
            if (charactersInLine > FileLimits.MaxLineCharacters + 2)
                throw TooLong(Line);
            var read = base.Read(buffer, index, count);
            charactersInLine += read;
            return read;
        }
    }
}
