using Cutpoint.Access;
using Cutpoint.Deployments;
using Cutpoint.Files;
using Cutpoint.Hosting;
using Cutpoint.Http;
using Cutpoint.Outcomes;
using Cutpoint.Storage;

namespace Cutpoint.History;

/// <summary>Feedback for many decisions from a file of id and y, by the rules of single feedback, in one transaction.</summary>
internal sealed class OutcomeImporter(DeploymentRegistry registry)
{
    public async Task<FileResult> ImportAsync(string name, Stream file, FileSettings settings, bool correct, Caller caller, CancellationToken cancellation)
    {
        var table = await OwnThread.RunAsync(() => Table.Open(file, settings, "id", "y"));
        var (id, y, action) = (table.Required("id"), table.Required("y"), table.Optional("action"));
        IEnumerable<(long Number, OutcomeChange Change)> Rows(SkippedRows skipped) => RowReader.Read(table, settings, skipped, (cells, row) =>
            (row.Number, new OutcomeChange(CellReader.Id(row, id), cells.Outcome(row, y), cells.Decision(row, action), correct, caller)));

        // Read through once first, so that a bad file never holds the log's lock.
        var pending = await OwnThread.RunAsync(() => Rows(new SkippedRows()).Count(row => row.Change.Y is null));

        return await registry.UseAsync(name, caller, deployment => deployment.WriteLogAsync(async log =>
        {
            var (skipped, learned, duplicates) = (new SkippedRows(), 0, 0);
            foreach (var chunk in Rows(skipped).Where(row => row.Change.Y is not null).Chunk(Database.ChunkRows))
            {
                cancellation.ThrowIfCancellationRequested();
                foreach (var (row, result) in chunk.Zip(await OutcomeRules.ApplyChunkAsync(deployment, log, Array.ConvertAll(chunk, row => row.Change))))
                {
                    if (result.Refusal is not { } refusal)
                        _ = result.Duplicate ? duplicates++ : learned++;
                    else if (settings.SkipInvalid is true)
                        skipped.Add($"Row {row.Number}: {refusal.Message}");
                    else
                        throw new RefusedException(refusal.Status, refusal.Code, $"Row {row.Number}: {refusal.Message} Nothing was stored.", refusal.Field, refusal.Accepted);
                }
            }

            return new FileResult(deployment.Name, learned + pending + duplicates + skipped.Count, learned, pending, duplicates, skipped.Count, skipped.Reasons, log.Version);
        }));
    }
}
