using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.History;

internal readonly record struct HistoryRow(
    long Number,
    string Id,
    int Level,
    int? H,
    int B,
    bool? Y,
    bool? Action,
    RowDates Dates
);

/// <summary>
/// A file of past cases that has been read through once and found sound. It is read again to store it, so that it is
/// never all in memory.
/// </summary>
internal sealed class HistoryFile
{
    private readonly Func<SkippedRows, IEnumerable<HistoryRow>> read;
    private readonly FileDates dates;
    private readonly string? idPrefix;

    public HistoryFile(
        Stream file,
        FileSettings settings,
        DeploymentSettings deployment,
        long now,
        CancellationToken cancellation
    )
    {
        var table = Table.Open(file, settings, "h", "b", "y");
        var h = table.Required("h");
        var b = table.Required("b");
        var y = table.Required("y");
        var id = table.Optional("id");
        var action = table.Optional("action");
        var decision = deployment.Learning.Feedback == FeedbackMode.Selective ? DecisionsOfExport(table) : null;
        var needsDates = deployment.Learning is { Horizon: not null } or { LearnFrom: not null };
        dates = new FileDates(table, settings with { NeedsDates = needsDates }, now);

        read = skipped => RowReader.Read(table, settings, skipped, (cells, row) =>
            {
                var (level, probability) = cells.Confidence(row, h, deployment.Levels);
                var caseId = id is null ? "" : IdCell.Read(row, id);
                var confidence = Millionths.FromProbability(cells.Probability(row, b), "b");
                var outcome = cells.Outcome(row, y);

                // Or a refused case would be taken for one that still waits for its outcome.
                var wasRefused = outcome is null && decision?.In(row) == "0";
                return new HistoryRow(
                    row.Number,
                    Id: caseId,
                    Level: level,
                    H: probability,
                    B: confidence,
                    Y: outcome,
                    Action: cells.Decision(row, action) ?? (wasRefused ? false : null),
                    dates.Read(row, hasOutcome: outcome is not null)
                );
            });

        // Rows without ids are named after the cases as read. The same cases saved another way, or with outcomes filled
        // in since, then count once.
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var chunk in read(new SkippedRows()).Select(row => (row.B * Levels.MaxCount) + row.Level).Chunk(4096))
        {
            cancellation.ThrowIfCancellationRequested();
            hash.AppendData(MemoryMarshal.AsBytes(chunk.AsSpan()));
        }

        idPrefix = id is null ? "import-" + Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 8) : null;
    }

    public IReadOnlyList<string> Notes => dates.Notes;

    public IEnumerable<HistoryRow> Rows(SkippedRows skipped) =>
        idPrefix is null
            ? read(skipped)
            : read(skipped).Select((row, index) => row with { Id = $"{idPrefix}-{index + 1:D8}" });

    /// <summary>The column of Cutpoint's own decisions, if the file is one of its exports with dates.</summary>
    private static FileColumn? DecisionsOfExport(Table table) =>
        table.ColumnNames.Contains("assumed_y") && table.ColumnNames.Contains("policy_version")
            ? table.Optional("decision")
            : null;
}
