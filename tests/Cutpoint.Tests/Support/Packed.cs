using System.IO.Compression;
using Parquet;
using Parquet.Schema;

namespace Cutpoint.Tests.Support;

/// <summary>Writes files in the forms that are not plain text.</summary>
public static class Packed
{
    public static byte[] Gzip(byte[] content)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Fastest))
            gzip.Write(content);
        return bytes.ToArray();
    }

    public static byte[] Zip(byte[] content, params string[] names)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var name in names)
            {
                using var entry = zip.CreateEntry(name, CompressionLevel.NoCompression).Open();
                entry.Write(content);
            }
        }

        return bytes.ToArray();
    }

    /// <summary>Text columns, in row groups of seven. The first row has the names, and an empty cell is null.</summary>
    public static async Task<byte[]> ParquetAsync(IReadOnlyList<string[]> rows)
    {
        var fields = Array.ConvertAll(rows[0], name => new DataField<string>(name));
        using var bytes = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), bytes))
        {
            foreach (var chunk in rows.Skip(1).Chunk(7))
            {
                using var group = writer.CreateRowGroup();
                foreach (var (index, field) in fields.Index())
                    await group.WriteAsync(field, Array.ConvertAll(chunk, row => row[index] is "" ? null : row[index]));
            }
        }

        return bytes.ToArray();
    }
}
