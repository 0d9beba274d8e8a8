using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Warnings;
using Cutpoint.Deployments;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Importing;

/// <summary>
/// One pass of a file of scores against the stored cases. Each score is written to its case under the import's id, and
/// none holds until the commit puts that id into the <see cref="Lineage"/>.
/// </summary>
internal sealed class ScoreImport(
    Database database,
    Deployment deployment,
    string model,
    Lineage lineage,
    ScoreFile file,
    ImportJob job,
    EquivalentIds equivalentIds
)
{
    private readonly RowTally read = new();

    /// <summary>By the hash of the id, to stay small.</summary>
    private readonly Dictionary<ulong, int> seen = [];

    private int added;
    private int replaced;
    private int duplicates;
    private int overruled;
    private bool hasOutcomes;

    /// <param name="import">Null for a dry run.</param>
    public async Task<FileResult> RunAsync(OpenImport? import, CancellationToken cancellation)
    {
        using var rescored = new CaseSpool();
        foreach (var chunk in file.Rows(read).Chunk(Database.ChunkRows))
        {
            cancellation.ThrowIfCancellationRequested();
            await using (var transaction = await database.BeginAsync())
            {
                // Whoever changes cases holds this lock first, so that two cannot wait for each other's rows.
                if (import is not null && await transaction.LockLogAsync(deployment.Id) is null)
                    throw new LogReplacedException();
                var changes = await CheckAsync(transaction, chunk, rescored);
                if (import is not null)
                    await StageAsync(transaction, import, changes);
            }
            await database.YieldAsync();
        }

        var now = deployment.Current;
        var sample = new Sample(rescored, now.Settings.Levels, now.Scoring, now.Calendar);
        hasOutcomes = sample.Scored > 0;
        var warnings = Catalogue.Inspect(new Inspection(sample, rule: null, now.Calendar.Today), Places.Scores);
        return import is null ? Result(deployment.Version, warnings) : await CommitAsync(import, warnings);
    }

    /// <summary>Returns the cases whose score is new or another, each with that score.</summary>
    private async Task<List<(Interaction Row, int B)>> CheckAsync(
        Transaction transaction,
        ScoreRow[] chunk,
        CaseSpool rescored
    )
    {
        var found = await equivalentIds.FindAsync(transaction, chunk.Select(row => row.Id));
        var rows = Array.ConvertAll(chunk, row =>
            row with
            {
                Id = EquivalentIds.Resolve(row.Number, row.Id, found, job),
            }
        );
        var stored = await transaction.FindWholeAsync(deployment.Id, rows.Select(row => row.Id));
        List<(Interaction, int)> changes = [];
        foreach (var (number, id, b) in rows)
        {
            if (!stored.TryGetValue(id, out var row))
            {
                SkipUnknown(number, id);
                continue;
            }

            if (IsRepeated(number, id, b))
            {
                duplicates++;
                continue;
            }

            rescored.Add(CaseOnRecord.Of(row).WithoutGroups() with { B = b });
            var before = lineage.ScoreBy(model, row.AllScores());
            var isOwn = lineage.Models.ElementAtOrDefault(row.Model ?? 0)?.Name == model;
            if (before == b || isOwn)
            {
                duplicates++;
                overruled += before == b ? 0 : 1;
                continue;
            }

            added++;
            replaced += before is null ? 0 : 1;
            changes.Add((row, b));
        }
        return changes;
    }

    private void SkipUnknown(long number, string id)
    {
        var problem = $"Row {number}: there is no case {UserText.Quote(id)} in this deployment.";
        if (!job.Settings.SkipInvalid)
        {
            throw new RefusedException(
                ErrorCode.UnknownId,
                $"{problem} Nothing was stored. To leave out such rows, use {job.Settings.FormatOption("skip-invalid", "true")}.",
                "id",
                "ids as they are stored"
            );
        }
        read.SkipKept(problem, y: null);
    }

    /// <summary>Nothing says which of two scores is right, so they refuse the file and not just a row.</summary>
    private bool IsRepeated(long number, string id, int b)
    {
        var hash = XxHash3.HashToUInt64(MemoryMarshal.AsBytes(id.AsSpan()));
        if (seen.TryAdd(hash, b))
            return false;
        if (seen[hash] == b)
            return true;
        throw new RefusedException(
            ErrorCode.IdConflict,
            $"Row {number}: the case {UserText.Quote(id)} has another score in an earlier row. Nothing was stored.",
            "id",
            "one score for each case"
        );
    }

    private async Task StageAsync(Transaction transaction, OpenImport import, List<(Interaction Row, int B)> changes)
    {
        await OpenImportStore.TouchAsync(database, transaction, import);
        foreach (var (row, b) in changes)
            row.Scores = OtherScore.ToJson([.. lineage.OthersOf(row.AllScores()), new(model, b, import.Id)]);
        await transaction.UpdateScoresAsync(changes.ConvertAll(change => change.Row));
        await transaction.CommitAsync();
    }

    private Task<FileResult> CommitAsync(OpenImport import, List<Finding> warnings) =>
        deployment.WriteLogAsync(async log =>
        {
            var transaction = log.Transaction;
            await OpenImportStore.CloseAsync(transaction, import);
            if (added == 0)
                return Result(log.Version, warnings);

            await deployment.CatchUpAsync(log.Start);
            var newest = await Lineage.ReadAsync(transaction.Context, deployment.Id);
            var withFile = newest with { Files = [.. newest.Files, import.Id] };
            var detail = await Recounts.RescoreAsync(
                transaction,
                deployment,
                withFile,
                new ScoresDetail(model) { Rows = added }
            );
            log.Append(EntryKind.Scores, detail, job.Caller);
            var result = Result(log.Version, warnings);
            await ImportStore.AddAsync(
                transaction,
                new ImportRecord
                {
                    Id = import.Id,
                    DeploymentId = deployment.Id,
                    FirstVersion = log.Version,
                    LastVersion = log.Version,
                    NewCases = null,
                    CreatedAt = import.StartedAt,
                    CreatedBy = job.Caller.Name,
                    Detail = (job.DetailOf(result) with { Model = model }).ToJson(),
                }
            );
            return result;
        });

    private FileResult Result(long version, List<Finding> warnings)
    {
        string?[] notes =
        [
            replaced == 0
                ? null
                : $"{Figures.Count(replaced, "case")} had another score of this model. The file's takes its place.",
            overruled == 0
                ? null
                : $"{overruled:N0} cases were decided with another score of this model, which stands.",
            added > 0 && hasOutcomes
                ? "Leave out the cases on which this model was trained. Their scores would teach the rule to trust it too much, and people too little."
                : null,
            added > 0 && lineage.Models.Any(each => each.Name == model)
                ? "The rule learns from this model's scores, so it is learned again with these."
                : null,
        ];
        return new FileResult(
            deployment.Name,
            Rows: added + duplicates + read.Skipped,
            Learned: added,
            Pending: 0,
            duplicates,
            read.Skipped,
            read.SkipReasons,
            version,
            [.. file.Notes, .. notes.OfType<string>()],
            warnings,
            OutcomeValues: [],
            job.IsDryRun
        );
    }
}
