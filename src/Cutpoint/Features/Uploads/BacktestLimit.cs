using Cutpoint.Core;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Uploads;

/// <summary>A backtest holds its file's cases in the service's own memory, so their number is limited by the heap.</summary>
internal static class BacktestLimit
{
    /// <summary>Measured with ids, dates, subjects, groups, stakes and a b that never repeats, and rounded up.</summary>
    private const long BytesPerRow = 800;

    /// <summary>For the service itself and its deployments.</summary>
    private const double ReservedShare = 1.0 / 3;

    private const int RoundedTo = 10_000;

    public static int MaxRows { get; } =
        (int)
            Math.Min(
                FileLimits.MaxRows,
                (long)(FileLimits.HeapBytes * (1 - ReservedShare)) / BytesPerRow / RoundedTo * RoundedTo
            );

    /// <summary>Counts the rows, and no more of them than it takes to refuse the file.</summary>
    public static void Check(Stream file, FileSettings settings)
    {
        if (MaxRows < FileLimits.MaxRows && HasMoreRows(file, settings))
        {
            throw Exceeded(
                $"The file has more than {MaxRows:N0} rows, which is too many for a backtest in this service."
            );
        }
    }

    public static InvalidInputException Exceeded(string problem) =>
        ErrorCode.TooLarge.At(
            "file",
            $"{problem} Use a sample of the cases, run the command cutpoint replay on another machine, or give the service more memory.",
            $"backtests of up to {MaxRows:N0} rows, with its {FileLimits.HeapBytes >> 20:N0} MiB of heap"
        );

    private static bool HasMoreRows(Stream file, FileSettings settings)
    {
        try
        {
            if (FileKinds.Of(file) == FileKind.Parquet)
                return ParquetFile.RowCountOf(file) > MaxRows;

            var table = Table.Open(file, settings with { RowNames = false }, "h", "b", "y");
            return table.Rows().Skip(MaxRows).Any();
        }
        catch (InvalidInputException)
        {
            // The backtest names what is wrong with the file, in the terms of its options.
            return false;
        }
    }
}
