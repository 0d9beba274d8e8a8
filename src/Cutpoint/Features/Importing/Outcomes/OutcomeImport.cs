using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Core.Warnings;
using Cutpoint.Deployments;
using Cutpoint.Features.Outcomes;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Importing;

/// <summary>One pass of a file of outcomes against the stored cases, for good or as a dry run.</summary>
internal sealed class OutcomeImport(
    Database database,
    Deployment deployment,
    OutcomeFile file,
    ImportJob job,
    EquivalentIds equivalentIds,
    CodingCheck codings
)
{
    private readonly RowTally read = new();
    private readonly DeploymentSettings settings = deployment.Current.Settings;
    private int passed;
    private int pending;

    private delegate Task<RefusedException?[]> Check(Transaction transaction, IReadOnlyList<OutcomeChange> changes);

    public async Task<FileResult> RunAsync(OpenImport import, OutcomeStaging outcomes, CancellationToken cancellation)
    {
        async Task<RefusedException?[]> StageAsync(Transaction transaction, IReadOnlyList<OutcomeChange> changes)
        {
            await OpenImportStore.TouchAsync(database, transaction, import);
            var refusals = await outcomes.StageAsync(transaction, changes);
            await transaction.CommitAsync();
            return refusals;
        }

        var warnings = await CheckAllAsync(StageAsync, cancellation);
        return await outcomes.CommitAsync(job, version => Result(outcomes.Counts, version, warnings));
    }

    public async Task<FileResult> DryRunAsync(CancellationToken cancellation)
    {
        var dryRun = new DryRun(deployment);
        var warnings = await CheckAllAsync(dryRun.RunAsync, cancellation);
        return Result(dryRun.Counts, deployment.Version, warnings);
    }

    /// <summary>Returns the file's warnings.</summary>
    private async Task<List<Finding>> CheckAllAsync(Check check, CancellationToken cancellation)
    {
        using var reported = new CaseSpool();
        var early = await deployment.ReadProjectionAsync(projection =>
            EarlyOutcomes.Beside(projection.Casebook.Timeline)
        );
        foreach (var chunk in file.Rows(read).Chunk(Database.ChunkRows))
        {
            cancellation.ThrowIfCancellationRequested();
            await using (var transaction = await database.BeginAsync())
            {
                var rows = await ReportsInAsync(transaction, chunk, reported, early);
                pending += chunk.Length - rows.Count;
                foreach (var (row, refusal) in rows.Zip(await check(transaction, rows.ConvertAll(row => row.Change))))
                    Count(row, refusal);
            }

            await database.YieldAsync();
        }

        // Under a horizon, a file often holds only the outcome that comes early, or only the other. So none counts as mature.
        var calendar = Calendar.Timeless with { Horizon = settings.Learning.Horizon };
        var sample = new Sample(reported, settings.Levels, settings.Learning, calendar);
        var found = new Inspection(sample, rule: null, calendar.Today) { OfReading = [.. read.Warnings()] };
        return
        [
            .. await codings.OfOutcomesAsync(deployment, job, FileCoding.Of(found, read)),
            .. early?.Warning(designEffect: 1) is { } tooSoon ? [tooSoon] : Array.Empty<Finding>(),
            .. Catalogue.Inspect(found, Places.Outcomes),
        ];
    }

    /// <summary>The rows that report an outcome or a loss, under the ids of the stored cases.</summary>
    private async Task<List<OutcomeRow>> ReportsInAsync(
        Transaction transaction,
        OutcomeRow[] chunk,
        CaseSpool reported,
        EarlyOutcomes? early
    )
    {
        var telling = Array.FindAll(chunk, row =>
            row.Change is not { Y: null, At: null } || job.Settings.Event is not null
        );
        var found = await equivalentIds.FindAsync(transaction, telling.Select(row => row.Change.Id));
        var rows = Array.ConvertAll(telling, row =>
            row with
            {
                Change = row.Change with { Id = EquivalentIds.Resolve(row.Number, row.Change.Id, found, job) },
            }
        );
        var cases = await transaction.FindAsync(deployment.Id, [.. rows.Select(row => row.Change.Id)]);
        var calendar = deployment.Current.Calendar;
        List<OutcomeRow> reports = [];
        foreach (var row in rows)
        {
            var stored = cases.GetValueOrDefault(row.Change.Id);
            if (file.ChangeFor(row, stored) is not { } change)
                continue;

            reports.Add(row with { Change = change });
            if (stored is null || change.Y is null)
                continue;

            reported.Add(CaseOf(stored, change));
            if (stored is { IsDated: true, Y: null } && !calendar.IsMature(stored.ToDated().Day))
                early?.AddYoung(change.AppliedTo(stored, now: Moment.StartOf(calendar.Today)).ToDated());
        }

        return reports;
    }

    /// <summary>It counts as undated, since such a file is no guide to when outcomes come, or to a change over time.</summary>
    private Case CaseOf(StoredCase stored, OutcomeChange change) =>
        new()
        {
            DecidedAt = settings.Learning.Horizon is null ? 0 : stored.DecidedAt,
            Level = stored.Level,
            B = stored.B,
            Stakes = stored.Stakes,
            Decision = stored.Decision,
            Action = change.Action ?? stored.Action,
            Y = change.Y,
            Value = change.Value,
            OutcomeAt = change.At?.First,
        };

    private void Count(OutcomeRow row, RefusedException? refusal)
    {
        if (refusal is null && row.Change.IsLoss)
            pending++;
        else if (refusal is null)
            passed++;
        else if (job.Settings.SkipInvalid)
            read.SkipKept($"Row {row.Number}: {refusal.Message}", row.Change.Y);
        else
            throw refusal.About($"Row {row.Number}");
    }

    private FileResult Result(OutcomeCounts counts, long version, List<Finding> warnings) =>
        new(
            deployment.Name,
            Rows: passed + pending + read.Skipped,
            Learned: counts.Learned,
            Pending: pending,
            Duplicates: passed - counts.Learned,
            Skipped: read.Skipped,
            read.SkipReasons,
            version,
            [.. file.Notes, .. counts.Notes],
            warnings,
            read.OutcomeValues,
            job.IsDryRun
        )
        {
            UnmatchedSubjects = file.UnmatchedSubjects,
        };
}
