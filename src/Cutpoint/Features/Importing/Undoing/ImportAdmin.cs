using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Importing;

/// <param name="Force">Also if some of its cases have been changed since.</param>
internal sealed record UndoRequest(long Version, bool Force, string? Reason);

/// <param name="PolicyVersion">The version that undid the import.</param>
/// <param name="Cases">How many cases were removed. 0 if it had been undone already, as is the next.</param>
/// <param name="Outcomes">How many outcomes of other cases were taken back.</param>
[Example("""{"deployment":"default", "policyVersion":2, "cases":2040, "outcomes":0, "notes":[]}""")]
internal sealed record UndoResult(
    string Deployment,
    long PolicyVersion,
    int Cases,
    int Outcomes,
    IReadOnlyList<string> Notes
)
{
    public string Sentence() =>
        $"{Figures.Count(Cases, "case")} removed, {Figures.Count(Outcomes, "outcome")} of other cases taken back.";
}

/// <summary>Lists a deployment's files, and undoes one. The log keeps both, so past decisions still verify.</summary>
internal sealed class ImportAdmin(
    DeploymentRegistry registry,
    ImportStore files,
    OpenImportStore imports,
    ImportLease lease,
    DayRollover days,
    ScoreConverter converter,
    Database database
)
{
    public async Task<ImportPage> PageAsync(string name, long? before, int? limit, Caller caller)
    {
        var size = Paging.Limit(limit, 100);
        var deployment = await registry.GetAsync(name, caller);
        var found = await files.ListAsync(deployment.Id, before, size + 1);
        return new ImportPage(
            [.. found.Take(size).Select(ImportView.Of)],
            found.Count > size ? found[size - 1].LastVersion : null
        );
    }

    public Task<UndoResult> UndoAsync(string name, UndoRequest order, Caller caller, CancellationToken cancellation) =>
        registry.UseAsync(name, caller, async deployment =>
        {
            await days.KeepUpAsync(deployment);
            var (result, hidden) = await lease.RunAsync(
                deployment,
                correct: false,
                (import, _) =>
                    deployment.WriteLogAsync(async log =>
                    {
                        await OpenImportStore.CloseAsync(log.Transaction, import);
                        await deployment.CatchUpAsync(log.Start);
                        return await UndoAsync(deployment, log, order, caller);
                    }),
                cancellation
            );
            if (hidden is not null)
                await imports.AbandonAsync(hidden, CancellationToken.None);
            await converter.RefitAsync(deployment, cancellation);
            return result;
        });

    private static RefusedException Unknown(long version) =>
        new(
            ErrorCode.UnknownImport,
            $"No import made the version {version}. Look it up in the list of imports.",
            "version",
            "a policyVersion from the list of imports"
        );

    private static void CheckUnchanged(int changedCases)
    {
        if (changedCases == 0)
            return;

        throw new RefusedException(
            ErrorCode.HasLaterOutcomes,
            $"{changedCases:N0} of this import's cases have had an outcome or an action reported since. If a later file did that, undo it first. "
                + "With force, the cases that this import added are removed with those reports, and the others keep them.",
            "force",
            "true"
        );
    }

    private static IEnumerable<string> NotesOn(ImportRecord undone, List<ImportRecord> all, long? pinned)
    {
        var repeating = all.Where(file => file.LastVersion > undone.LastVersion && file.UndoneVersion is null)
            .Select(ImportView.Of)
            .Where(file => file.Counts?.Duplicates is not 0);
        foreach (var later in repeating)
            yield return $"The import of version {later.PolicyVersion} may have had some of the same rows, and left them out. Send its file again.";
        if (pinned >= undone.FirstVersion)
            yield return $"The pinned version {pinned} has learned from this import, and still decides. Move the pin.";
    }

    private async Task<UndoResult> UndoScoresAsync(
        Deployment deployment,
        LogWriter log,
        ImportRecord file,
        ScoresDetail detail,
        Caller caller
    )
    {
        if (file.UndoneVersion is { } earlier)
            return new UndoResult(deployment.Name, earlier, Cases: 0, Outcomes: 0, Notes: []);
        var lineage = await Lineage.ReadAsync(log.Transaction.Context, deployment.Id);
        var without = lineage with { Files = [.. lineage.Files.Except([file.Id])] };
        log.Append(EntryKind.Scores, await Recounts.RescoreAsync(log.Transaction, deployment, without, detail), caller);
        await ImportStore.UndoAsync(log.Transaction, file, log.Version, Timestamp.Of(database.Clock));

        var now = deployment.Current;
        var later = (await ImportStore.AllAsync(log.Transaction, deployment.Id)).FindAll(each =>
            ImportView.Of(each).Model == detail.Model
        );
        return new UndoResult(
            deployment.Name,
            log.Version,
            Cases: 0,
            Outcomes: 0,
            [
                $"Its scores of the model {UserText.Quote(detail.Model)} no longer hold.",
                .. NotesOn(file, later, now.Deciding.Settings.Models.Contains(detail.Model) ? now.PinnedVersion : null),
            ]
        );
    }

    private async Task<(UndoResult, OpenImport?)> UndoAsync(
        Deployment deployment,
        LogWriter log,
        UndoRequest order,
        Caller caller
    )
    {
        var (version, force, reason) = order;
        var transaction = log.Transaction;
        var all = await ImportStore.AllAsync(transaction, deployment.Id);
        var file = all.Find(each => each.FirstVersion <= version && version <= each.LastVersion)
            ?? throw Unknown(version);

        if (ImportView.Of(file).Model is { } model)
        {
            return (
                await UndoScoresAsync(
                    deployment,
                    log,
                    file,
                    new ScoresDetail(model) { Undone = file.LastVersion, Reason = Reason.Checked(reason) },
                    caller
                ),
                null
            );
        }

        // Also for a file that is undone already, since 1.1.0 could leave some of what it said.
        var reversal = new OutcomeReversal(
            log,
            file,
            all.FindAll(each => each == file || each.UndoneVersion is not null),
            caller
        );
        await reversal.RunAsync();
        if (file.UndoneVersion is { } earlier && !reversal.HasChangedAny)
            return (new UndoResult(deployment.Name, earlier, Cases: 0, Outcomes: 0, Notes: []), null);

        var isFirstUndo = file.UndoneVersion is null;
        if (isFirstUndo && !force)
            CheckUnchanged(reversal.CasesChangedSince + await ImportStore.CountReportedOnAsync(transaction, file));

        var hidden = await ImportStore.UndoAsync(transaction, file, log.Version + 1, Timestamp.Of(database.Clock));
        await GroupRegistry.RebuildAsync(transaction, deployment.Id);
        var recount = await Recounts.OfAllAsync(transaction, deployment.Id, deployment.Current.Calendar);
        log.Append(
            EntryKind.Undo,
            new UndoDetail(recount) { Undone = file.LastVersion, Reason = Reason.Checked(reason) }.ToJson(),
            caller
        );
        return (
            new UndoResult(
                deployment.Name,
                log.Version,
                Cases: isFirstUndo ? file.NewCases ?? 0 : 0,
                reversal.OutcomesTakenBack,
                [
                    .. NotesOn(
                        file,
                        all.FindAll(each => ImportView.Of(each).Model is null),
                        deployment.Current.PinnedVersion
                    ),
                ]
            ),
            hidden
        );
    }
}
