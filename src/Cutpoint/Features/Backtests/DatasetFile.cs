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
    public static DatasetFile Read(
        Stream file,
        FileSettings settings,
        Levels levels,
        CancellationToken cancellation = default
    )
    {
        var table = Table.Open(file, settings, "h", "b", "y");
        var h = table.Required("h");
        var b = table.Required("b");
        var y = table.Required("y");
        var p = table.Optional("p");
        var human = table.Optional("human_initial");
        var assisted = table.Optional("human_final");

        var skipped = new SkippedRows();
        var rows = RowReader.Read(table, settings, skipped, (cells, row) =>
        {
            var level = cells.Confidence(row, h, levels).Level;
            var confidence = cells.Probability(row, b);
            var outcome = cells.Outcome(row, y);
            double truth = outcome is true ? 1 : 0;
            if (p is not null && outcome is not null)
                truth = cells.Probability(row, p);
            return (
                Level: (byte)level,
                B: Millionths.FromProbability(confidence, "b"),
                Y: outcome,
                P: truth,
                Human: cells.Decision(row, human),
                Assisted: cells.Decision(row, assisted)
            );
        });

        List<PastCase> cases = [];
        var pending = 0;
        var allHuman = true;
        var allAssisted = true;
        foreach (var row in rows)
        {
            cancellation.ThrowIfCancellationRequested();
            if (row.Y is not { } outcome)
            {
                pending++;
                continue;
            }

            allHuman &= row.Human is not null;
            allAssisted &= row.Assisted is not null;
            cases.Add(
                new PastCase(row.P, row.B, row.Level, outcome, Human: row.Human is true, Assisted: row.Assisted is true)
            );
        }

        if (cases.Count == 0)
        {
            throw ErrorCode.InvalidFile.At(
                "y",
                $"The file has no row with an outcome ({pending} pending).",
                "at least one row with h, b and y"
            );
        }

        List<string> notes = [.. skipped.Reasons.Select(reason => $"Left out: {reason}")];
        FileColumn?[] withGaps = [allHuman ? null : human, allAssisted ? null : assisted];
        foreach (var column in withGaps.OfType<FileColumn>())
            notes.Add($"The column {UserText.Quote(column.Name)} has gaps, so those decisions are not scored.");
        return new DatasetFile(
            new Dataset(levels, cases, HasHuman: allHuman, HasAssisted: allAssisted),
            Pending: pending,
            Skipped: skipped.Count,
            notes
        );
    }
}
