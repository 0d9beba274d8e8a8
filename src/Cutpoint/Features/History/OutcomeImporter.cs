using Cutpoint.Deployments;
using Cutpoint.Features.Outcomes;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.History;

/// <summary>Feedback for many decisions from a file of id and y, by the rules of single feedback: all of it or none.</summary>
internal sealed class OutcomeImporter(DeploymentRegistry registry, Database database, ImportTurns turns)
{
    public async Task<FileResult> ImportAsync(string name, Stream file, FileSettings settings, bool correct, Caller caller, CancellationToken cancellation)
    {
        var table = await OwnThread.RunAsync(() => Table.Open(file, settings, "id", "y"));
        var (id, y, action) = (table.Required("id"), table.Required("y"), table.Optional("action"));
        IEnumerable<(long Number, OutcomeChange Change)> Rows(SkippedRows skipped) => RowReader.Read(table, settings, skipped, (cells, row) =>
            (row.Number, new OutcomeChange(IdCell.Read(row, id), cells.Outcome(row, y), cells.Decision(row, action), correct, caller)));

        // Read through once first, so that a bad file never takes the deployment's turn.
        var pending = await OwnThread.RunAsync(() => Rows(new SkippedRows()).Count(row => row.Change.Y is null));

        return await registry.UseAsync(name, caller, deployment => turns.RunAsync(deployment, correct, async (import, outcomes) =>
        {
            var skipped = new SkippedRows();
            var passed = 0;
            foreach (var chunk in Rows(skipped).Where(row => row.Change.Y is not null).Chunk(Database.ChunkRows))
            {
                cancellation.ThrowIfCancellationRequested();
                var refusals = await StageAsync(import, outcomes, Array.ConvertAll(chunk, row => row.Change));
                foreach (var (row, refusal) in chunk.Zip(refusals))
                {
                    if (refusal is null)
                        passed++;
                    else if (settings.SkipInvalid)
                        skipped.Add($"Row {row.Number}: {refusal.Message}");
                    else
                        throw refusal.About($"Row {row.Number}");
                }

                await database.GiveWayAsync();
            }

            var version = await outcomes.CommitAsync();
            return new FileResult(
                deployment.Name, Rows: passed + pending + skipped.Count, outcomes.Learned, pending, Duplicates: passed - outcomes.Learned, skipped.Count, skipped.Reasons, version);
        }, cancellation));
    }

    private async Task<RefusedException?[]> StageAsync(OpenImport import, OutcomeStaging outcomes, OutcomeChange[] changes)
    {
        await using var transaction = await database.BeginAsync();
        await ImportStore.TouchAsync(transaction, import);
        var refusals = await outcomes.StageAsync(transaction, changes);
        await transaction.CommitAsync();
        return refusals;
    }
}
