using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Features.Outcomes;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.History;

/// <summary>One import: stages the new rows in short transactions, then commits them all with one log entry.</summary>
/// <param name="lateOutcomes">Those that the file has for cases that are stored and still pending.</param>
internal sealed class ImportRun(
    Database database,
    Deployment deployment,
    OpenImport import,
    OutcomeStaging lateOutcomes,
    Caller caller
)
{
    private readonly Census census = new(deployment.Current.Calendar);
    private readonly Arrivals arrivals = new();
    private readonly SkippedRows skipped = new();
    private int rows;
    private int stored;
    private int learned;
    private int pending;

    private bool IsSelective => deployment.Current.Settings.Learning.Feedback == FeedbackMode.Selective;

    public async Task<FileResult> RunAsync(HistoryFile file, CancellationToken cancellation)
    {
        foreach (var chunk in file.Rows(skipped).Chunk(Database.ChunkRows))
        {
            cancellation.ThrowIfCancellationRequested();
            await StageAsync(chunk);
            await database.GiveWayAsync();
        }

        var detail = DetailOf(CensusDetail.Of(census, isRecount: false));
        var version = await lateOutcomes.CommitAsync(appendFirst: log => AppendAsync(log, detail));
        var uneven = arrivals.Warning(census.Calendar.Horizon, today: Moment.DayOf(import.StartedAt));
        learned += lateOutcomes.Learned;
        return new FileResult(
            deployment.Name,
            Rows: rows + skipped.Count,
            Learned: learned,
            Pending: pending,
            Duplicates: rows - learned - pending,
            Skipped: skipped.Count,
            skipped.Reasons,
            version,
            file.Notes,
            Warnings: uneven is null ? [] : [uneven]
        );
    }

    private async Task AppendAsync(LogWriter log, string detail)
    {
        if (stored == 0)
            return;

        // If a day has ended or the settings have changed meanwhile, the rows count otherwise than they were counted.
        await deployment.CatchUpAsync(log.Start);
        var calendar = deployment.Current.Calendar;
        if (calendar != census.Calendar)
            detail = DetailOf(await Recounts.OfAllAsync(log.Transaction, deployment.Id, calendar));
        log.Append(EntryKind.Import, detail, caller);
    }

    private string DetailOf(CensusDetail counted) =>
        new ImportDetail(counted) { ImportId = import.Id, Rows = stored }.ToJson();

    private async Task StageAsync(HistoryRow[] chunk)
    {
        await using var transaction = await database.BeginAsync();
        await ImportStore.TouchAsync(database, transaction, import);
        var interactions = Array.ConvertAll(chunk, ToInteraction);
        var inserted = await transaction.InsertAsync(interactions);
        var taken = await transaction.FindAsync(
            deployment.Id,
            [.. chunk.Where((_, index) => !inserted[index]).Select(row => row.Id)]
        );

        List<HistoryRow> late = [];
        foreach (var (row, interaction, isNew) in chunk.Zip(interactions, inserted))
        {
            var dated = interaction.ToDated();
            if (interaction.DecidedAt is not null && (dated.Acted || dated.Y is not null || !IsSelective))
                arrivals.Add(dated);

            if (isNew)
                CountNew(dated);
            else if (HasLateOutcome(row, taken.GetValueOrDefault(row.Id) ?? throw new LogReplacedException()))
                late.Add(row);
        }

        if (late.Count > 0)
            await StageLateOutcomesAsync(transaction, late);
        await transaction.CommitAsync();
        rows += chunk.Length;
    }

    private async Task StageLateOutcomesAsync(Transaction transaction, List<HistoryRow> late)
    {
        var refusals = await lateOutcomes.StageAsync(
            transaction,
            late.ConvertAll(row => new OutcomeChange(
                row.Id,
                row.Y,
                row.Action,
                Correct: false,
                caller,
                row.Dates.OutcomeAt
            ))
        );
        foreach (var (row, refusal) in late.Zip(refusals))
        {
            if (refusal is not null)
                throw refusal.About($"Row {row.Number}");
        }
    }

    private void CountNew(DatedCase each)
    {
        stored++;
        census.Add(each);
        if (each.Y is null)
            pending++;
        else
            learned++;
    }

    /// <summary>Refuses the file if the row contradicts the stored case.</summary>
    private static bool HasLateOutcome(HistoryRow row, StoredCase existing)
    {
        var sameContext = existing.Level == row.Level && existing.B == row.B;
        var sameOutcome = existing.Y == row.Y || (!existing.Staged && (existing.Y is null || row.Y is null));
        if (!sameContext || !sameOutcome)
        {
            var where = existing.Staged ? "stands earlier in the file" : "is already stored";
            throw new RefusedException(
                sameContext ? ErrorCode.OutcomeConflict : ErrorCode.IdConflict,
                $"Row {row.Number}: the case {UserText.Quote(row.Id)} {where} with another "
                    + $"{(sameContext ? "outcome" : "h or b")}. Nothing was stored.",
                "id",
                "each id once, or with the same h, b and y"
            );
        }

        // An outcome that someone has withdrawn stays withdrawn.
        return row.Y is not null && existing is { Y: null, OutcomeVersion: null };
    }

    private Interaction ToInteraction(HistoryRow row) =>
        new()
        {
            DeploymentId = deployment.Id,
            Id = row.Id,
            Level = row.Level,
            H = row.H,
            B = row.B,
            Y = row.Y,
            DecidedAt = row.Dates.DecidedAt,
            OutcomeAt = row.Dates.OutcomeTime,
            Action = row.Action,
            ImportId = import.Id,
            CreatedAt = import.StartedAt,
            CreatedBy = caller.Name,
        };
}
