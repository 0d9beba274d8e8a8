using System.Text;
using Cutpoint.Core;

namespace Cutpoint.Platform.Files;

internal enum FileKind
{
    Text,
    Zip,
    Gzip,
    Parquet,
}

/// <summary>Tells a file's kind by its first bytes, since its name may say anything.</summary>
internal static class FileKinds
{
    private const int SampleBytes = 512;

    /// <summary>Text has next to no control characters, and packed data one in nine.</summary>
    private const double MaxShareOfControls = 0.05;

    private static readonly (int Offset, string Bytes, string Kind)[] Others =
    [
        (0, "\u00D0\u00CF\u0011\u00E0", "an old or password-protected workbook"),
        (12, "\u00C2\u00EA\u0081\u0060", "a SAS data set"),
        (0, "HEADER RECORD*******LIB", "a SAS transport file"),
        (0, "$FL2", "an SPSS data file"),
        (0, "$FL3", "an SPSS data file"),
        (0, "<stata_dta>", "a Stata data set"),
        (0, "X\n\0\0\0", "a saved R object"),
        (0, "RDX2\n", "a saved R workspace"),
        (0, "RDX3\n", "a saved R workspace"),
        (0, "ARROW1", "an Arrow or Feather file"),
        (0, "Obj\u0001", "an Avro file"),
        (0, "\u0089HDF", "an HDF5 file"),
        (0, "\u0080\u0004\u0095", "a Python pickle"),
        (0, "\u0080\u0005\u0095", "a Python pickle"),
        (0, "SQLite format 3", "an SQLite database"),
        (0, "\0\u0001\0\0Standard", "an Access database"),
        (0, "%PDF-", "a PDF document"),
        (0, "\u0089PNG", "a picture"),
        (0, "\u00FF\u00D8\u00FF", "a picture"),
        (4, "1AY&SY", "packed with bzip2"),
        (0, "\u00FD7zXZ", "packed with xz"),
        (0, "(\u00B5/\u00FD", "packed with Zstandard"),
        (0, "7z\u00BC\u00AF", "a 7-Zip archive"),
        (0, "Rar!\u001A", "a RAR archive"),
        (257, "ustar", "a tar archive"),
    ];

    /// <summary>Refuses a file of a kind that is not read, and names the kind.</summary>
    public static FileKind Of(Stream file)
    {
        var sample = new byte[SampleBytes];
        file.Position = 0;
        var start = Encoding.Latin1.GetString(
            sample,
            0,
            file.ReadAtLeast(sample, SampleBytes, throwOnEndOfStream: false)
        );
        switch (start)
        {
            case ['P', 'K', '\u0003' or '\u0005', '\u0004' or '\u0006', ..]:
                return FileKind.Zip;
            case ['\u001F', '\u008B', ..]:
                return FileKind.Gzip;
            case ['P', 'A', 'R', '1' or 'E', < ' ' and not ('\t' or '\r' or '\n'), ..]:
                return FileKind.Parquet;
        }

        foreach (var (offset, bytes, kind) in Others)
        {
            if (start.Length > offset && start.AsSpan(offset).StartsWith(bytes, StringComparison.Ordinal))
                throw NotRead(kind);
        }

        var controls = start.Count(value => value is > '\0' and < ' ' and not ('\t' or '\n' or '\r' or '\f'));
        return controls > 1 + (MaxShareOfControls * start.Length) && TextEncoding.ShownByStartOf(file) is null
            ? throw NotRead("binary data of an unknown kind")
            : FileKind.Text;
    }

    public static InvalidInputException NotRead(string kind) =>
        FileLimits.Unreadable($"The file is {kind}. Save its table as CSV, xlsx or Parquet.");
}
