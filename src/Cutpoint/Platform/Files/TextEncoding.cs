using System.Text;
using System.Text.Unicode;

namespace Cutpoint.Platform.Files;

internal static class TextEncoding
{
    private static readonly Encoding[] Marked = [Encoding.UTF32, new UTF32Encoding(true, true), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];

    /// <summary>By the byte-order mark; else UTF-16 if every other byte is zero; else UTF-8 if all of the file is; else Windows-1252.</summary>
    public static Encoding Detect(Stream file)
    {
        var buffer = new byte[1 << 20];
        file.Position = 0;
        var start = buffer[..Math.Min(file.ReadAtLeast(buffer.AsSpan(0, 512), 512, throwOnEndOfStream: false), 512)];
        var (evenZeros, oddZeros) = (start.Where((value, index) => value == 0 && index % 2 == 0).Count(), start.Where((value, index) => value == 0 && index % 2 == 1).Count());
        var declared = Marked.FirstOrDefault(encoding => start.AsSpan().StartsWith(encoding.Preamble))
            ?? (Math.Max(evenZeros, oddZeros) <= start.Length / 4 ? null : oddZeros > evenZeros ? Encoding.Unicode : Encoding.BigEndianUnicode);

        // The pass also refuses an oversized file long before parsing would.
        var (valid, lineFeeds, returns) = (true, 0L, 0L);
        file.Position = 0;
        for (int carried = 0, read; (read = file.Read(buffer, carried, buffer.Length - carried)) > 0 || carried > 0;)
        {
            var bytes = buffer.AsSpan(0, carried + read);

            // Keep back what may be the first bytes of a character that the next read completes.
            var whole = bytes.Length;
            while (read > 0 && whole > 0 && bytes.Length - whole < 4 && bytes[whole - 1] >= 0x80 && bytes[--whole] < 0xC0)
                continue;

            valid &= Utf8.IsValid(bytes[..whole]);
            (lineFeeds, returns) = (lineFeeds + bytes[..whole].Count((byte)'\n'), returns + bytes[..whole].Count((byte)'\r'));
            if (Math.Max(lineFeeds, returns) > FileLimits.MaxRows + Table.MaxRowsAboveHeader)
                throw FileLimits.Exceeded("The file has more than 20 million rows.");
            bytes[whole..].CopyTo(buffer);
            carried = bytes.Length - whole;
        }

        return declared is UTF8Encoding && !valid
            ? throw FileLimits.Unreadable("The file is marked as UTF-8 but is not. Save it again as UTF-8.")
            : declared ?? (valid ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!);
    }
}
