using Cutpoint.Core;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Files;

internal static class FileLimits
{
    public const long MaxBytes = 1L << 30;
    public const int MaxRows = 20_000_000;
    public const int MaxLineCharacters = 64 * 1024;

    /// <summary>How much text a sample of rows, or a column's different values, may hold in memory.</summary>
    public const int MaxSampledCharacters = 16 << 20;

    public static long HeapBytes { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static InvalidInputException Exceeded(string problem) =>
        ErrorCode.TooLarge.At(
            "file",
            problem,
            "files of up to 1 GiB unpacked and 20 million rows, with lines of up to 64 KiB"
        );

    public static InvalidInputException Unreadable(string problem) =>
        ErrorCode.InvalidFile.At(
            "file",
            problem,
            "a CSV, TSV, xlsx or Parquet file with column names, which may be compressed with gzip or zip"
        );

    public static InvalidInputException TooManyRows() =>
        Exceeded("The file has more than 20 million rows. Split it into several.");

    public static void CheckSize(long bytes)
    {
        if (bytes > MaxBytes)
            throw Exceeded("The file is larger than 1 GiB. Split it, or leave out the columns that are not needed.");
    }

    /// <summary>A damaged file makes the libraries throw nearly anything.</summary>
    public static T Guarded<T>(Func<T> read, string problem)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (InvalidInputException or OutOfMemoryException))
        {
            throw Unreadable(problem);
        }
    }

    /// <summary>A private temporary file that goes when it is disposed.</summary>
    public static FileStream CreateTemporary()
    {
        // Unlinked at once where the system allows, so that not even a killed process leaves case data behind.
        var path = Path.GetTempFileName();
        var file = new FileStream(
            path,
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.Delete,
            64 * 1024,
            OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None
        );
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        return file;
    }

    /// <summary>A temporary copy that can be read twice.</summary>
    public static async Task<Stream> SpoolAsync(Stream source, CancellationToken cancellation)
    {
        var copy = CreateTemporary();

        try
        {
            var buffer = new byte[64 * 1024];
            int read;
            while ((read = await source.ReadAsync(buffer, cancellation)) > 0)
            {
                CheckSize(copy.Position + read);
                await copy.WriteAsync(buffer.AsMemory(0, read), cancellation);
            }

            return copy;
        }
        catch
        {
            await copy.DisposeAsync();
            throw;
        }
    }
}
