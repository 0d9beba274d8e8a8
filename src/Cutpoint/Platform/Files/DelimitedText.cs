using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;
using Cutpoint.Core;

namespace Cutpoint.Platform.Files;

/// <summary>CSV and TSV.</summary>
internal static class DelimitedText
{
    private const int BufferCharacters = 4096;

    /// <summary>The file's rows by each separator that it might use; by one only, if it says which.</summary>
    public static IEnumerable<IEnumerable<Row>> Readings(Stream file)
    {
        var encoding = TextEncoding.Detect(file);
        var start = new char[16];
        using (var reader = new LimitedReader(file, encoding))
            _ = reader.ReadBlock(start);

        var declared = new string(start).TrimStart('"');
        var separators =
            declared.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            && declared[4] is not ('"' or '\r' or '\n' or '\0')
                ? declared[4..5]
                : ",;\t|";
        return separators.Select(separator => Rows(file, encoding, separator));
    }

    private static IEnumerable<Row> Rows(Stream file, Encoding encoding, char separator)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            IgnoreBlankLines = false,
            BufferSize = BufferCharacters,
            // Spaces may stand outside quotes. A quote inside an unquoted cell is just a character.
            TrimOptions = separator == ' ' ? TrimOptions.None : TrimOptions.Trim,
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
                runsOn ? "a quote opens here and is not closed where its cell ends" : null
            );
            reader.Line = parser.RawRow + 1L;
        }
    }

    private static bool IsQuotedWhole(string raw, string cell) =>
        raw.Contains($"\"{cell.Replace("\"", "\"\"")}\"", StringComparison.Ordinal);

    /// <summary>
    /// Stops a line without end from filling memory. The parser reads ahead, so the exact limit is checked on the row.
    /// </summary>
    private sealed class LimitedReader : StreamReader
    {
        private long charactersInLine;

        public LimitedReader(Stream file, Encoding encoding)
            : base(file, encoding, detectEncodingFromByteOrderMarks: false, 64 * 1024, leaveOpen: true) =>
            file.Position = 0;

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
