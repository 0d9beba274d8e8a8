using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Sampling;
using Cutpoint.Features.Outcomes;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Importing;

/// <summary>
/// Sorts a file's rows into new cases, late outcomes and duplicates, for an import and its dry run alike.
/// </summary>
internal sealed class HistoryTally(HistoryFile file, ImportJob job, IReadOnlyList<Finding> warnings)
{
    private readonly RowTally read = new();
    private int rows;
    private int pending;
    private int truncated;
    private int withoutStakes;

    public int NewCases { get; private set; }

    public GroupTable Groups => file.Groups;

    public IEnumerable<CaseRow[]> Chunks => file.Rows(read).Chunk(Database.ChunkRows);

    /// <summary>
    /// The stored cases with these ids. A pending one is given as untouched, unless someone withdrew its outcome.
    /// </summary>
    public static async Task<Dictionary<string, StoredCase>> FindAsync(
        Transaction transaction,
        long deploymentId,
        string[] ids
    )
    {
        var cases = await transaction.FindAsync(deploymentId, ids);
        var touched = cases.Values.Where(stored => stored is { Y: null, OutcomeVersion: not null }).ToList();
        var histories = await LogStore.HistoriesAsync(
            transaction.Context,
            deploymentId,
            touched.Select(stored => stored.OutcomeVersion)
        );
        foreach (var stored in touched.Where(stored => !histories[stored.Id].Any(IsWithdrawal)))
            cases[stored.Id] = stored with { OutcomeVersion = null };
        return cases;
    }

    /// <summary>
    /// Leaves out the new cases of a stretch that lacks its open ones. A stored case has its peers, and gets its outcome.
    /// </summary>
    public async Task<CaseRow[]> WithoutTruncatedAsync(Transaction transaction, long? deploymentId, CaseRow[] chunk)
    {
        string[] ids = [.. chunk.Where(row => file.Source.IsTruncated(row.Case)).Select(row => row.Id)];
        if (ids is [])
            return chunk;

        var stored = deploymentId is { } id ? await transaction.FindAsync(id, ids) : [];
        var kept = Array.FindAll(chunk, row => !file.Source.IsTruncated(row.Case) || stored.ContainsKey(row.Id));
        truncated += chunk.Length - kept.Length;
        return kept;
    }

    /// <summary>Returns the outcome or the loss that the row has for a stored, pending case, if any.</summary>
    /// <param name="existing">Null if the row is a new case.</param>
    public OutcomeChange? Add(in CaseRow row, StoredCase? existing)
    {
        rows++;
        if (existing is null)
        {
            NewCases++;
            pending += row.Case.Y is null ? 1 : 0;
            return null;
        }

        CheckAgainst(row, existing);
        withoutStakes += row.Case.Stakes.AreGiven && !existing.Stakes.AreGiven ? 1 : 0;
        if (existing is { Y: not null, Staged: false } && row.Case.Value is { } value && value != existing.Value)
            return new OutcomeChange(row.Id, existing.Y, Action: null, Correct: false, job.Caller) { Value = value };

        // An outcome that someone has withdrawn stays withdrawn.
        if (existing is not { Y: null, OutcomeVersion: null })
            return null;

        if (row.Case.Y is not null)
        {
            return new OutcomeChange(row.Id, row.Case.Y, row.Case.Action, Correct: false, job.Caller, row.OutcomeAt)
            {
                Value = row.Case.Value,
                MayBeUnacted = job.Settings.VouchesFor(row.Case.Action),
            };
        }

        return row.OutcomeAt is { } seen && !existing.Staged && (existing.WasActedOn || !file.Source.IsSelective)
            ? OutcomeChange.Loss(row.Id, seen, correct: false, job.Caller)
            : null;
    }

    public FileResult Result(string deployment, OutcomeCounts late, long version) =>
        new(
            deployment,
            Rows: rows + read.Skipped + truncated,
            Learned: NewCases - pending + late.Learned,
            Pending: pending,
            Duplicates: rows - NewCases - late.Learned,
            Skipped: read.Skipped + truncated,
            read.SkipReasons,
            version,
            [.. file.Notes, .. late.Notes, .. Notes()],
            truncated == 0 ? warnings : [OpenCases.Warning(file.Source.TruncatedFrom!.Value, truncated), .. warnings],
            read.OutcomeValues,
            job.IsDryRun
        );

    private static bool IsWithdrawal(LogEntry entry) =>
        entry is { Kind: EntryKind.Withdrawal, PreviousY: not null, Reported: not ReportedFields.None };

    /// <summary>Refuses the file if the row contradicts the stored case.</summary>
    private static void CheckAgainst(CaseRow row, StoredCase existing)
    {
        var otherStakes = existing.Stakes.AreGiven && row.Case.Stakes.AreGiven && existing.Stakes != row.Case.Stakes;
        var sameContext = existing.Level == row.Case.Level && existing.B == row.Case.B && !otherStakes;
        var sameOutcome = existing.Y == row.Case.Y || (!existing.Staged && (existing.Y is null || row.Case.Y is null));
        if (sameContext && sameOutcome)
            return;

        var where = existing.Staged ? "stands earlier in the file" : "is already stored";
        throw new RefusedException(
            sameContext ? ErrorCode.OutcomeConflict : ErrorCode.IdConflict,
            $"Row {row.Number}: the case {UserText.Quote(row.Id)} {where} with another "
                + $"{(sameContext ? "outcome" : otherStakes ? "gain or loss" : "h or b")}. Nothing was stored. Correct the row, or give it an id of its own.",
            "id",
            "each id once, or with the same h, b and y"
        );
    }

    private IEnumerable<string> Notes()
    {
        if (withoutStakes > 0)
        {
            yield return $"{withoutStakes:N0} cases are stored without stakes, and stay so. "
                + "If they came from a file, undo its import and send this one again.";
        }
    }
}
