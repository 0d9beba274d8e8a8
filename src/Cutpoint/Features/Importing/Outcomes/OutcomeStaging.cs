using Cutpoint.Deployments;
using Cutpoint.Features.Outcomes;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Importing;

/// <summary>
/// A file's outcomes for stored cases, checked by the rules of feedback and kept in the database until the file
/// commits. So neither memory nor any one transaction grows with the file.
/// </summary>
/// <param name="since">The log's version before the first of them was checked.</param>
internal sealed class OutcomeStaging(Deployment deployment, OpenImport import, long since, bool correct, long now)
{
    private int staged;

    public OutcomeCounts Counts { get; private set; }

    /// <summary>Stages the changes that pass, and gives for each change why it did not, or null.</summary>
    public async Task<RefusedException?[]> StageAsync(Transaction transaction, IReadOnlyList<OutcomeChange> changes)
    {
        var cases = await CasesAsStagedAsync(transaction, OutcomeRules.IdsOf(changes));
        var refusals = new RefusedException?[changes.Count];
        List<StagedOutcome> passed = [];
        foreach (var (index, change) in changes.Index())
        {
            var stored = cases.GetValueOrDefault(change.Id);
            refusals[index] = OutcomeRules.Validate(deployment, stored, change);
            if (refusals[index] is not null)
                continue;

            var changed = change.AppliedTo(stored!, now);
            if (changed == stored)
                continue;

            passed.Add(
                new StagedOutcome
                {
                    ImportId = import.Id,
                    InteractionId = change.Id,
                    Number = ++staged,
                    Y = change.Y ?? false,
                    Action = change.Action,
                    OutcomeAt = change.DateFor(stored!, now),
                    Value = change.Value,
                    PreviousY = stored!.Y,
                    Reported = change.Reported,
                    CreatedBy = change.Caller.Name,
                }
            );
            Counts = Counts.With(stored, changed);
            cases[change.Id] = changed;
        }

        await transaction.StageAsync(passed);
        return refusals;
    }

    /// <summary>Commits the file, and puts it on the list of imports if it changed anything.</summary>
    /// <param name="result">Given the version that has all of the file.</param>
    /// <param name="newCases">Null for a file of outcomes alone.</param>
    /// <param name="appendFirst">Appends what else the file adds to the log.</param>
    public async Task<FileResult> CommitAsync(
        ImportJob job,
        Func<long, FileResult> result,
        int? newCases = null,
        Func<LogWriter, Task>? appendFirst = null
    )
    {
        var written = await deployment.WriteLogAsync(async log =>
        {
            await OpenImportStore.CloseAsync(log.Transaction, import);
            await (appendFirst?.Invoke(log) ?? Task.CompletedTask);
            if (staged > 0)
                await CheckAgainAsync(log);
            if (staged > 0 || newCases > 0)
                await ImportStore.AddAsync(log.Transaction, RecordOf(log, job, result(log.Version), newCases));
            if (staged > 0)
                await HeldOutcomes.AppendChunkAsync(log, import.Id);
            return log;
        });
        if (!written.IsHeld)
            return result(written.Version);

        // Once the log is free again, other feedback may follow the file at once.
        return result(await deployment.WriteLogAsync(log => ImportStore.LastVersionAsync(log.Transaction, import.Id)));
    }

    private ImportRecord RecordOf(LogWriter log, ImportJob job, FileResult result, int? newCases) =>
        new()
        {
            Id = import.Id,
            DeploymentId = deployment.Id,
            FirstVersion = log.Start.Version + 1,
            LastVersion = log.Version,
            NewCases = newCases,
            CreatedAt = now,
            CreatedBy = job.Caller.Name,
            Detail = job.DetailOf(result).ToJson(),
        };

    /// <summary>The cases as the earlier chunks of the file will leave them.</summary>
    private async Task<Dictionary<string, StoredCase>> CasesAsStagedAsync(Transaction transaction, string[] ids)
    {
        var cases = await transaction.FindAsync(deployment.Id, ids);
        foreach (var outcome in (await transaction.FindStagedAsync(import.Id, ids)).OrderBy(outcome => outcome.Number))
        {
            var stored = cases.GetValueOrDefault(outcome.InteractionId) ?? throw new LogReplacedException();
            cases[stored.Id] = stored.With(outcome);
        }

        return cases;
    }

    /// <summary>
    /// Feedback has gone on meanwhile. The cases that it touched are checked again, now that the log is locked.
    /// </summary>
    private async Task CheckAgainAsync(LogWriter log)
    {
        HashSet<string> seen = [];
        for (var after = since; after < log.Start.Version; after += Database.ChunkRows)
        {
            var touched = await LogStore.InteractionIdsAsync(
                log.Transaction,
                deployment.Id,
                after,
                upTo: after + Database.ChunkRows
            );
            var outcomes = await log.Transaction.FindStagedAsync(import.Id, touched);
            // A loss needs no check: it gives way to whatever came meanwhile.
            var firsts = outcomes
                .OrderBy(outcome => outcome.Number)
                .Where(outcome => outcome.Outcome() is not null && seen.Add(outcome.InteractionId))
                .ToList();
            var cases = await log.Transaction.FindAsync(
                deployment.Id,
                [.. firsts.Select(outcome => outcome.InteractionId)]
            );

            foreach (var outcome in firsts)
            {
                var stored = cases[outcome.InteractionId];
                var change = new OutcomeChange(stored.Id, outcome.Y, outcome.Action, correct, Caller.System)
                {
                    Value = outcome.Value,
                    MayBeUnacted = true,
                };
                if (OutcomeRules.Validate(deployment, stored, change) is { } refusal)
                    throw refusal.About("Reported while the file was being read");

                var overtaken = (outcome.PreviousY == outcome.Y ? 0 : 1) - (stored.Y == outcome.Y ? 0 : 1);
                Counts = Counts with { Learned = Counts.Learned - overtaken };
            }
        }
    }
}
