using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Importing;

/// <summary>
/// Takes back what a file said of cases that were stored before it, and keeps all that others have reported of them.
/// </summary>
/// <param name="undone">The deployment's files that count as never sent, this one among them.</param>
internal sealed class OutcomeReversal(
    LogWriter log,
    ImportRecord file,
    IReadOnlyList<ImportRecord> undone,
    Caller caller
)
{
    /// <summary>How many of the file's outcomes nobody has repeated or replaced.</summary>
    public int OutcomesTakenBack { get; private set; }

    /// <summary>How many of the file's cases have a later log entry.</summary>
    public int CasesChangedSince { get; private set; }

    public bool HasChangedAny { get; private set; }

    public async Task RunAsync()
    {
        for (var after = file.FirstVersion - 1; after < file.LastVersion; after += Database.ChunkRows)
        {
            var upTo = Math.Min(after + Database.ChunkRows, file.LastVersion);
            var ids = await LogStore.InteractionIdsAsync(log.Transaction, file.DeploymentId, after, upTo);
            await ReverseAsync([.. ids.Distinct()], after);
            await log.FlushAsync();
        }
    }

    private static bool Wrote(ImportRecord file, long version) =>
        file.FirstVersion <= version && version <= file.LastVersion;

    private async Task ReverseAsync(string[] ids, long after)
    {
        var transaction = log.Transaction;
        var rows = await transaction.FindWholeAsync(file.DeploymentId, ids);
        var repeats = (await transaction.FindRepeatsAsync(file.DeploymentId, ids)).ToLookup(repeat =>
            repeat.InteractionId
        );
        var entries = await LogStore.HistoriesAsync(
            transaction.Context,
            file.DeploymentId,
            rows.Values.Select(row => row.OutcomeVersion)
        );

        List<CaseUpdate> rewound = [];
        foreach (var row in rows.Values.OrderBy(row => row.OutcomeVersion))
        {
            // A case that the file has twice is dealt with in the chunk of its first entry. One that has been removed
            // and imported again has none.
            var own = entries[row.Id].Where(entry => Wrote(file, entry.Version)).ToList();
            if (own is [] || own[0].Version <= after)
                continue;

            var history = new CaseHistory(row, [.. entries[row.Id]], repeats[row.Id]);
            history.Remove(version => undone.Any(each => Wrote(each, version)));
            OutcomesTakenBack += own.Count(entry =>
                entry.Kind != EntryKind.Loss && !history.HasOutcomeSince(entry.Version)
            );
            CasesChangedSince += history.HasEntryAfter(file.LastVersion) ? 1 : 0;

            var state = history.Replay();
            var isChanged = state != new CaseState(row.Y, row.OutcomeAt, row.Action, row.Value);
            HasChangedAny |= isChanged;
            var (y, outcomeAt, action, value) = state;
            if (history.CanRewind(out var version))
                rewound.Add(new CaseUpdate(row.DeploymentId, row.Id, y, action, outcomeAt, value, version));
            else if (isChanged)
                Restore(row, state);
        }

        await transaction.UpdateCasesAsync(rewound);
    }

    /// <summary>No entry has this mix of reports, and a case must agree with its newest one.</summary>
    private void Restore(Interaction row, CaseState state)
    {
        var before = StoredCase.Of(row);
        var after = before with
        {
            Y = state.Y,
            OutcomeAt = state.OutcomeAt,
            Action = state.Action,
            Value = state.Value,
        };
        log.Restore(before, after, $"The import of version {file.LastVersion} was undone", caller);
    }
}
