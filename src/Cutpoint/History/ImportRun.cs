using Cutpoint.Access;
using Cutpoint.Core;
using Cutpoint.Core.Counting;
using Cutpoint.Deployments;
using Cutpoint.Files;
using Cutpoint.Http;
using Cutpoint.Outcomes;
using Cutpoint.Storage;
using Cutpoint.Storage.Tables;

namespace Cutpoint.History;

/// <summary>One import: stages the new rows in short transactions, then commits them all with one log entry.</summary>
internal sealed class ImportRun(Database database, Deployment deployment, OpenImport import, Caller caller)
{
    private readonly CountBatch counts = new();
    private readonly SkippedRows skipped = new();

    // Outcomes that the file has for cases that are stored and still pending.
    private readonly List<OutcomeChange> lateOutcomes = [];
    private int rows;
    private int stored;
    private int learned;
    private int pending;

    public async Task<FileResult> RunAsync(HistoryFile file, CancellationToken cancellation)
    {
        foreach (var chunk in file.Rows(skipped).Chunk(Database.ChunkRows))
        {
            cancellation.ThrowIfCancellationRequested();
            await StageAsync(chunk);
            await database.GiveWayAsync();
        }

        var detail = ImportDetail.ToJson(import.Id, stored, counts);
        var version = await deployment.WriteLogAsync(async log =>
        {
            await ImportStore.CloseAsync(log.Transaction, import);
            if (stored > 0)
                log.Append(EntryKind.Import, detail, caller);
            foreach (var changes in lateOutcomes.Chunk(Database.ChunkRows))
                learned += (await OutcomeRules.ApplyChunkAsync(deployment, log, changes)).Count(result => result.Refusal is null ? !result.Duplicate : throw result.Refusal);
            return log.Version;
        });
        return new FileResult(deployment.Name, rows + skipped.Count, learned, pending, rows - learned - pending, skipped.Count, skipped.Reasons, version);
    }

    private async Task StageAsync(HistoryRow[] chunk)
    {
        await using var transaction = await database.BeginAsync();
        await ImportStore.TouchAsync(transaction, import);
        var inserted = await transaction.InsertAsync(Array.ConvertAll(chunk, ToInteraction));
        var taken = await transaction.FindAsync(deployment.Id, [.. chunk.Where((_, index) => !inserted[index]).Select(row => row.Id)]);
        await transaction.CommitAsync();

        rows += chunk.Length;
        foreach (var (row, isNew) in chunk.Zip(inserted))
        {
            if (isNew)
                CountNew(row);
            else
                Reconcile(row, taken.GetValueOrDefault(row.Id) ?? throw new DeploymentGoneException());
        }
    }

    private void CountNew(HistoryRow row)
    {
        stored++;
        if (row.Y is { } y)
        {
            learned++;
            counts.Add(row.Level, row.B, Tally.Of(y));
        }
        else
        {
            pending++;
        }
    }

    private void Reconcile(HistoryRow row, StoredCase existing)
    {
        var sameContext = existing.Level == row.Level && existing.B == row.B;
        var sameOutcome = existing.Y == row.Y || (!existing.Staged && (existing.Y is null || row.Y is null));
        if (!sameContext || !sameOutcome)
        {
            var where = existing.Staged ? "stands earlier in the file" : "is already stored";
            throw new RefusedException(
                409, sameContext ? "outcome_conflict" : "id_conflict", $"Row {row.Number}: the case {UserText.Quote(row.Id)} {where} with another {(sameContext ? "outcome" : "h or b")}. Nothing was stored.",
                "id", "each id once, or with the same h, b and y");
        }

        // An outcome that someone has withdrawn stays withdrawn.
        if (row.Y is not null && existing is { Y: null, OutcomeVersion: null })
            lateOutcomes.Add(new OutcomeChange(row.Id, row.Y, row.Action, Correct: false, caller));
    }

    private Interaction ToInteraction(HistoryRow row) => new()
    {
        DeploymentId = deployment.Id,
        Id = row.Id,
        Level = row.Level,
        H = row.H,
        B = row.B,
        Y = row.Y,
        Action = row.Action,
        ImportId = import.Id,
        CreatedAt = import.StartedAt,
        CreatedBy = caller.Name,
    };
}
