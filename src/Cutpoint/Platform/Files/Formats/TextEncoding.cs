using System.Text;
using System.Text.Unicode;

namespace Cutpoint.Platform.Files;

internal static class TextEncoding
{
    private const int SampleBytes = 512;

    /// <summary>A guess, since no code page marks itself.</summary>
    public static readonly Encoding Fallback = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    private static readonly Encoding[] Marked =
    [
        Encoding.UTF32,
        new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        Encoding.UTF8,
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
    ];

    /// <summary>
    /// By the byte-order mark; else UTF-16 if every other byte is zero; else UTF-8 if all of the file is; else
    /// Windows-1252.
    /// </summary>
    public static Encoding Detect(Stream file)
    {
        var declared = ShownByStartOf(file);
        var isUtf8 = IsAllUtf8(file);
        if (declared is UTF8Encoding && !isUtf8)
            throw FileLimits.Unreadable("The file is marked as UTF-8 but is not. Save it again as UTF-8.");
        return declared ?? (isUtf8 ? Encoding.UTF8 : Fallback);
    }

    /// <summary>Null unless the file has a byte-order mark, or is plainly UTF-16.</summary>
    public static Encoding? ShownByStartOf(Stream file)
    {
        var sample = new byte[SampleBytes];
        file.Position = 0;
        var start = sample[..file.ReadAtLeast(sample, SampleBytes, throwOnEndOfStream: false)];
        if (Marked.FirstOrDefault(encoding => start.AsSpan().StartsWith(encoding.Preamble)) is { } marked)
            return marked;

        var evenZeros = start.Where((value, index) => value == 0 && index % 2 == 0).Count();
        var oddZeros = start.Where((value, index) => value == 0 && index % 2 == 1).Count();
        if (Math.Max(evenZeros, oddZeros) <= start.Length / 4)
            return null;
        return oddZeros > evenZeros ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    /// <summary>The pass also refuses a file of too many rows, long before parsing would.</summary>
    private static bool IsAllUtf8(Stream file)
    {
        var buffer = new byte[1 << 20];
        var valid = true;
        long lineFeeds = 0;
        long returns = 0;
        var carried = 0;
        file.Position = 0;
        while (true)
        {
            var read = file.Read(buffer, carried, buffer.Length - carried);
            var bytes = buffer.AsSpan(0, carried + read);
            if (bytes.IsEmpty)
                return valid;

            var whole = read == 0 ? bytes : WithoutLastCharacter(bytes);
            valid &= Utf8.IsValid(whole);
            lineFeeds += whole.Count((byte)'\n');
            returns += whole.Count((byte)'\r');
            if (Math.Max(lineFeeds, returns) > FileLimits.MaxRows + Table.MaxRowsAboveHeader)
                throw FileLimits.TooManyRows();

            carried = bytes.Length - whole.Length;
            bytes[whole.Length..].CopyTo(buffer);
        }
    }

    /// <summary>Keeps back a last character that is not ASCII, since the next read may have the rest of it.</summary>
    private static Span<byte> WithoutLastCharacter(Span<byte> bytes)
    {
        var end = bytes.Length;
        while (end > 0 && bytes.Length - end < 4 && bytes[end - 1] >= 0x80)
        {
            end--;
            var startsCharacter = bytes[end] >= 0xC0;
            if (startsCharacter)
                break;
        }

        return bytes[..end];
    }
}
