using Cutpoint.Deployments;
using Cutpoint.Features.Outcomes;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.History;

/// <summary>
/// Feedback for many decisions from a file of id and y, by the rules of single feedback: all of it or none.
/// </summary>
internal sealed class OutcomeImporter(
    DeploymentRegistry registry,
    Database database,
    ImportTurns turns,
    TimeProvider clock
)
{
    public async Task<FileResult> ImportAsync(
        string name,
        Stream file,
        FileSettings settings,
        bool correct,
        Caller caller,
        CancellationToken cancellation
    )
    {
        var table = await OwnThread.RunAsync(() => Table.Open(file, settings, "id", "y"));
        var id = table.Required("id");
        var y = table.Required("y");
        var action = table.Optional("action");
        var needsDates = (await registry.GetAsync(name, caller)).Current.Calendar.Horizon is not null;
        var dates = await OwnThread.RunAsync(() =>
            new FileDates(table, settings with { NeedsDates = needsDates }, Timestamp.Of(clock), withDecisions: false)
        );
        IEnumerable<OutcomeRow> Read(SkippedRows skipped) => RowReader.Read(table, settings, skipped, (cells, row) =>
            {
                var caseId = IdCell.Read(row, id);
                var outcome = cells.Outcome(row, y);
                var at = dates.Read(row, hasOutcome: outcome is not null).OutcomeAt;
                return new OutcomeRow(
                    row.Number,
                    new OutcomeChange(caseId, outcome, cells.Decision(row, action), correct, caller, at)
                );
            });

        // Read through once first, so that a bad file never takes the deployment's turn.
        var pending = await OwnThread.RunAsync(() => Read(new SkippedRows()).Count(row => row.Change.Y is null));

        async Task<FileResult> RunAsync(Deployment deployment, OpenImport import, OutcomeStaging outcomes)
        {
            var skipped = new SkippedRows();
            var passed = 0;
            foreach (var chunk in Read(skipped).Where(row => row.Change.Y is not null).Chunk(Database.ChunkRows))
            {
                cancellation.ThrowIfCancellationRequested();
                passed += await StageAsync(import, outcomes, chunk, settings.SkipInvalid ? skipped : null);
                await database.GiveWayAsync();
            }

            var version = await outcomes.CommitAsync();
            return new FileResult(
                deployment.Name,
                Rows: passed + pending + skipped.Count,
                Learned: outcomes.Learned,
                Pending: pending,
                Duplicates: passed - outcomes.Learned,
                Skipped: skipped.Count,
                skipped.Reasons,
                version,
                dates.Notes,
                Warnings: []
            );
        }

        return await registry.UseAsync(name, caller, deployment =>
            turns.RunAsync(
                deployment,
                correct,
                (import, outcomes) => RunAsync(deployment, import, outcomes),
                cancellation
            )
        );
    }

    /// <summary>Returns how many rows passed.</summary>
    /// <param name="skipped">Takes the rows that do not pass; null if one of them refuses the file.</param>
    private async Task<int> StageAsync(
        OpenImport import,
        OutcomeStaging outcomes,
        OutcomeRow[] rows,
        SkippedRows? skipped
    )
    {
        await using var transaction = await database.BeginAsync();
        await ImportStore.TouchAsync(database, transaction, import);
        var refusals = await outcomes.StageAsync(transaction, Array.ConvertAll(rows, row => row.Change));
        foreach (var (row, refusal) in rows.Zip(refusals))
        {
            if (refusal is null)
                continue;
            if (skipped is null)
                throw refusal.About($"Row {row.Number}");
            skipped.Add($"Row {row.Number}: {refusal.Message}");
        }

        await transaction.CommitAsync();
        return refusals.Count(refusal => refusal is null);
    }

    private sealed record OutcomeRow(long Number, OutcomeChange Change);
}
