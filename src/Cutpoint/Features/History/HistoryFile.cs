using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Cutpoint.Core;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.History;

internal readonly record struct HistoryRow(long Number, string Id, int Level, int? H, int B, bool? Y, bool? Action);

/// <summary>
/// A file of past cases that has been read through once and found sound. It is read again to store it, so that it is
/// never all in memory.
/// </summary>
internal sealed class HistoryFile
{
    private readonly Func<SkippedRows, IEnumerable<HistoryRow>> read;
    private readonly string? idPrefix;

    public HistoryFile(Stream file, FileSettings settings, Levels levels, CancellationToken cancellation)
    {
        var table = Table.Open(file, settings, "h", "b", "y");
        var h = table.Required("h");
        var b = table.Required("b");
        var y = table.Required("y");
        var id = table.Optional("id");
        var action = table.Optional("action");
        read = skipped => RowReader.Read(table, settings, skipped, (cells, row) =>
            {
                var (level, probability) = cells.Confidence(row, h, levels);
                return new HistoryRow(
                    row.Number,
                    Id: id is null ? "" : IdCell.Read(row, id),
                    Level: level,
                    H: probability,
                    B: Millionths.FromProbability(cells.Probability(row, b), "b"),
                    Y: cells.Outcome(row, y),
                    Action: cells.Decision(row, action)
                );
            });

        // Rows without ids are named after the cases as read. The same cases saved another way, or with outcomes filled
        // in
        // since, then count once.
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var chunk in read(new SkippedRows()).Select(row => (row.B * Levels.MaxCount) + row.Level).Chunk(4096))
        {
            cancellation.ThrowIfCancellationRequested();
            hash.AppendData(MemoryMarshal.AsBytes(chunk.AsSpan()));
        }

        idPrefix = id is null ? "import-" + Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 8) : null;
    }

    public IEnumerable<HistoryRow> Rows(SkippedRows skipped) =>
        idPrefix is null
            ? read(skipped)
            : read(skipped).Select((row, index) => row with { Id = $"{idPrefix}-{index + 1:D8}" });
}
