using Cutpoint.Core.Judging;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Importing;

/// <summary>One import: stages the new rows in short transactions, then commits them all with one log entry.</summary>
/// <param name="isDraft">The same commit publishes the deployment.</param>
/// <param name="lateOutcomes">Those that the file has for cases that are stored and still pending.</param>
internal sealed class HistoryImport(
    Database database,
    Deployment deployment,
    bool isDraft,
    OpenImport import,
    OutcomeStaging lateOutcomes,
    ImportJob job
)
{
    private readonly Census census = new(deployment.Current.Calendar);
    private readonly int model = deployment.Current.Settings.Model;

    public async Task<FileResult> RunAsync(
        HistoryTally tally,
        DuplicateCheck duplicates,
        CancellationToken cancellation
    )
    {
        foreach (var chunk in tally.Chunks)
        {
            cancellation.ThrowIfCancellationRequested();
            await StageAsync(chunk, tally, duplicates);
            await database.YieldAsync();
        }

        duplicates.CheckWhole();
        var detail = DetailOf(CensusDetail.Of(census, isRecount: false), tally.NewCases);
        return await lateOutcomes.CommitAsync(
            job,
            version => tally.Result(deployment.Name, lateOutcomes.Counts, version),
            newCases: tally.NewCases,
            appendFirst: log => AppendAsync(log, detail, tally)
        );
    }

    private async Task AppendAsync(LogWriter log, string detail, HistoryTally tally)
    {
        if (isDraft && !await DeploymentStore.TryPublishAsync(log.Transaction, deployment.Id, deployment.Name))
            throw DeploymentAdmin.NameTaken(deployment.Name);
        if (isDraft && job.Backtest is { } backtest)
            await KeptBacktestStore.AddAsync(log.Transaction, deployment.Id, backtest);
        if (tally.NewCases == 0)
            return;
        if (tally.Groups.All.Count > 0)
            await GroupRegistry.AdmitAsync(log.Transaction, deployment.Id, tally.Groups.All);

        // If a day has ended or the settings have changed meanwhile, the rows count otherwise than they were counted.
        await deployment.CatchUpAsync(log.Start);
        var calendar = deployment.Current.Calendar;
        if (calendar != census.Calendar || model != deployment.Current.Settings.Model)
            detail = DetailOf(await Recounts.OfAllAsync(log.Transaction, deployment.Id, calendar), tally.NewCases);
        log.Append(EntryKind.Import, detail, job.Caller);
    }

    private string DetailOf(CensusDetail counted, int newCases) =>
        new ImportDetail(counted) { ImportId = import.Id, Rows = newCases }.ToJson();

    private async Task StageAsync(CaseRow[] read, HistoryTally tally, DuplicateCheck duplicates)
    {
        await using var transaction = await database.BeginAsync();
        await OpenImportStore.TouchAsync(database, transaction, import);
        var named = await duplicates.CheckAsync(transaction, read);
        var chunk = await tally.WithoutTruncatedAsync(transaction, deployment.Id, named);
        var interactions = Array.ConvertAll(chunk, row => ToInteraction(row, tally.Groups));
        var inserted = await transaction.InsertAsync(interactions);
        var taken = await HistoryTally.FindAsync(
            transaction,
            deployment.Id,
            [.. chunk.Where((_, index) => !inserted[index]).Select(row => row.Id)]
        );

        List<OutcomeRow> late = [];
        foreach (var (row, interaction, isNew) in chunk.Zip(interactions, inserted))
        {
            var existing = isNew ? null : taken.GetValueOrDefault(row.Id) ?? throw new LogReplacedException();
            if (tally.Add(row, existing) is { } outcome)
                late.Add(new OutcomeRow(row.Number, outcome));
            if (isNew)
            {
                census.Add(interaction.ToDated());
                duplicates.AddNew(row);
            }
        }

        if (late.Count > 0)
            await StageLateOutcomesAsync(transaction, late);
        await transaction.CommitAsync();
    }

    private async Task StageLateOutcomesAsync(Transaction transaction, List<OutcomeRow> late)
    {
        var refusals = await lateOutcomes.StageAsync(transaction, late.ConvertAll(row => row.Change));
        foreach (var (row, refusal) in late.Zip(refusals))
        {
            if (refusal is not null)
                throw refusal.About($"Row {row.Number}");
        }
    }

    private Interaction ToInteraction(CaseRow row, GroupTable groups) =>
        new()
        {
            DeploymentId = deployment.Id,
            Id = row.Id,
            Level = row.Case.Level,
            H = row.Case.H,
            B = row.Case.B,
            Model = model > 0 ? model : null,
            Gain = row.Case.Stakes.GivenGain,
            Loss = row.Case.Stakes.GivenLoss,
            Y = row.Case.Y,
            Value = row.Case.Value,
            DecidedAt = row.Case.IsDated ? row.Case.DecidedAt : null,
            OutcomeAt = row.Case.OutcomeAt,
            Action = row.Case.Action,
            Groups = CaseGroups.ToJson(groups.ValuesOf(row.Case.Groups)),
            Subject = row.Subject,
            ImportId = import.Id,
            CreatedAt = import.StartedAt,
            CreatedBy = job.Caller.Name,
        };
}
