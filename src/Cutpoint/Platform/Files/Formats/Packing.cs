using System.IO.Compression;
using System.IO.Hashing;
using Cutpoint.Core;

namespace Cutpoint.Platform.Files;

/// <summary>gzip, and a zip archive of one file.</summary>
internal static class Packing
{
    /// <summary>Null if the file is not packed. A workbook is a zip archive too, and is left as it is.</summary>
    public static async Task<Stream?> UnpackAsync(Stream file, CancellationToken cancellation)
    {
        try
        {
            return FileKinds.Of(file) switch
            {
                FileKind.Gzip => await GunzipAsync(file, cancellation),
                FileKind.Zip => await UnzipAsync(file, cancellation),
                _ => null,
            };
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or NotSupportedException)
        {
            throw Damaged();
        }
    }

    private static async Task<Stream> GunzipAsync(Stream file, CancellationToken cancellation)
    {
        file.Position = 0;
        await using var unpacking = new GZipStream(file, CompressionMode.Decompress, leaveOpen: true);
        return await FileLimits.SpoolAsync(unpacking, cancellation);
    }

    private static async Task<Stream?> UnzipAsync(Stream file, CancellationToken cancellation)
    {
        await using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        if (OnlyFileOf(archive) is not { } entry)
            return null;

        await using var unpacking = await entry.OpenAsync(cancellation);
        var content = await FileLimits.SpoolAsync(unpacking, cancellation);

        // The archive's reader does not check this itself.
        var check = new Crc32();
        content.Position = 0;
        check.Append(content);
        if (check.GetCurrentHashAsUInt32() == entry.Crc32)
            return content;

        await content.DisposeAsync();
        throw Damaged();
    }

    /// <summary>Null for a workbook.</summary>
    private static ZipArchiveEntry? OnlyFileOf(ZipArchive archive)
    {
        var files = archive.Entries.Where(entry => !IsClutter(entry)).ToList();
        if (
            files.Exists(entry =>
                entry.FullName.Replace('\\', '/').StartsWith("xl/", StringComparison.OrdinalIgnoreCase)
            )
        )
        {
            return null;
        }
        if (archive.GetEntry("mimetype") is not null)
            throw FileKinds.NotRead("an OpenDocument file");
        if (archive.GetEntry("[Content_Types].xml") is not null)
            throw FileKinds.NotRead("an Office document that is not a workbook");

        return files switch
        {
            [] => throw FileLimits.Unreadable("The zip archive is empty."),
            [{ IsEncrypted: true }] => throw FileLimits.Unreadable("The zip archive has a password. Unpack it first."),
            [var only] => only,
            _ => throw FileLimits.Unreadable(
                $"The zip archive has {files.Count:N0} files, such as {UserText.QuoteAll(files.Take(3).Select(entry => entry.FullName))}. Send one at a time."
            ),
        };
    }

    /// <summary>Folders, and what macOS adds.</summary>
    private static bool IsClutter(ZipArchiveEntry entry) =>
        entry.Name is "" or ".DS_Store" || entry.FullName.StartsWith("__MACOSX/", StringComparison.Ordinal);

    private static InvalidInputException Damaged() =>
        FileLimits.Unreadable(
            "The file is an archive or a workbook that is damaged, cut off, or packed in an unusual way. Unpack it, or save it again."
        );
}
