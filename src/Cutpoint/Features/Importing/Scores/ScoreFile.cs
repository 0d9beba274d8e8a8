using Cutpoint.Core;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Importing;

/// <param name="B">In millionths.</param>
internal sealed record ScoreRow(long Number, string Id, int B);

/// <summary>A file of id and b that has been read through once and found sound.</summary>
internal sealed class ScoreFile
{
    private readonly Table table;
    private readonly RowReader<ScoreRow> reader;

    public ScoreFile(ImportJob job)
    {
        // The outcomes are those on record, whatever else the file holds.
        var settings = job.Settings with
        {
            MayLackOutcomes = true,
            Columns = new Dictionary<string, string?>(job.Settings.Columns) { ["y"] = "" },
        };
        table = Table.Open(job.File.Content, settings, "id", "b");
        var (id, b) = (table.Required("id"), table.Required("b"));
        reader = new RowReader<ScoreRow>(table, settings, (cells, row) =>
            new ScoreRow(row.Number, IdCell.Read(row, id), Millionths.FromProbability(cells.Probability(row, b), "b"))
        );
        _ = reader.Read(new RowTally()).Count();
    }

    public IReadOnlyList<string> Notes => table.Notes;

    public IEnumerable<ScoreRow> Rows(RowTally tally) => reader.Read(tally);
}
