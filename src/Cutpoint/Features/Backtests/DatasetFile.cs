using Cutpoint.Core;
using Cutpoint.Core.Replaying;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Backtests;

/// <summary>A file read for a replay.</summary>
/// <param name="Pending">Rows without an outcome, which a replay leaves out.</param>
/// <param name="Notes">What the user should know of how it was read.</param>
internal sealed record DatasetFile(Dataset Data, int Pending, int Skipped, IReadOnlyList<string> Notes)
{
    public static DatasetFile Read(Stream file, FileSettings settings, Levels levels, CancellationToken cancellation = default)
    {
        var table = Table.Open(file, settings, "h", "b", "y");
        var (h, b, y, p) = (table.Required("h"), table.Required("b"), table.Required("y"), table.Optional("p"));
        var (human, assisted) = (table.Optional("human_initial"), table.Optional("human_final"));

        var skipped = new SkippedRows();
        var rows = RowReader.Read(table, settings, skipped, (cells, row) =>
        {
            var (level, confidence, outcome) = (cells.Confidence(row, h, levels).Level, cells.Probability(row, b), cells.Outcome(row, y));
            var truth = p is not null && outcome is not null ? cells.Probability(row, p) : outcome is true ? 1 : 0;
            return (Level: (byte)level, B: Millionths.FromProbability(confidence, "b"), Y: outcome, P: truth, Human: cells.Decision(row, human), Assisted: cells.Decision(row, assisted));
        });

        List<PastCase> cases = [];
        var (pending, allHuman, allAssisted) = (0, true, true);
        foreach (var row in rows)
        {
            cancellation.ThrowIfCancellationRequested();
            if (row.Y is not { } outcome)
            {
                pending++;
                continue;
            }

            (allHuman, allAssisted) = (allHuman && row.Human is not null, allAssisted && row.Assisted is not null);
            cases.Add(new PastCase(row.P, row.B, row.Level, outcome, row.Human is true, row.Assisted is true));
        }

        if (cases.Count == 0)
            throw ErrorCode.InvalidFile.At("y", $"The file has no row with an outcome ({pending} pending).", "at least one row with h, b and y");

        List<string> notes = [.. skipped.Reasons.Select(reason => $"Left out: {reason}")];
        notes.AddRange(new[] { allHuman ? null : human, allAssisted ? null : assisted }.OfType<FileColumn>().Select(column => $"The column {UserText.Quote(column.Name)} has gaps, so those decisions are not scored."));
        return new DatasetFile(new Dataset(levels, cases, allHuman, allAssisted), pending, skipped.Count, notes);
    }
}
