using System.Runtime.InteropServices;
using Cutpoint.Core;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Importing;

/// <summary>
/// Stops a file whose cases look like stored ones with other ids, or with none. It never merges by itself: only the
/// user knows whether they are the same.
/// </summary>
internal sealed class DuplicateCheck(long deploymentId, ImportJob job, List<IdShape> shapes) : IDisposable
{
    private const int RowsToSample = 2000;
    private const int MinSequence = 3;

    /// <summary>A spreadsheet that changed the ids may have cut b to two decimals too.</summary>
    private const int RoundingOfB = 5000;

    private readonly EquivalentIds equivalentIds = new(deploymentId, shapes);
    private readonly SequenceHash sequence = new();
    private readonly Dictionary<int, int> storedContexts = [];
    private readonly Dictionary<int, int> newContexts = [];

    /// <summary>Of each earlier file without ids, and of all the cases with ids.</summary>
    private readonly Dictionary<string, MultisetHash> storedHashes = [];

    /// <summary>By their number of cases, the names of the earlier files without ids.</summary>
    private readonly ILookup<int, string> earlierFiles = shapes
        .Where(shape => shape.Sequence != "" && shape.Count >= MinSequence)
        .ToLookup(shape => shape.Count, shape => shape.Sequence);

    private bool IsOn => job.Options.NewCases is not true;

    /// <summary>Its scans come before the import's lease, which they could outlast.</summary>
    public async Task PrepareAsync(
        HistoryFile file,
        IdShapeStore store,
        Database database,
        CancellationToken cancellation
    )
    {
        if (!IsOn || shapes is [] || (file.Source.HasIds && earlierFiles.Count == 0))
            return;

        if (!file.Source.HasIds)
            await CheckForIdsElsewhereAsync(file, database);
        await foreach (
            var (earlier, level, b, count) in store.ContextsAsync(
                deploymentId,
                onlyUnnamed: file.Source.HasIds,
                cancellation
            )
        )
        {
            var context = Levels.KeyOf(level, b);
            storedContexts[context] = storedContexts.GetValueOrDefault(context) + count;
            storedHashes[earlier] = storedHashes.GetValueOrDefault(earlier).With(context, count);
        }
    }

    /// <summary>
    /// Takes the file's chunks in order. Returns the rows with the ids that they are to be stored under.
    /// </summary>
    public async Task<CaseRow[]> CheckAsync(Transaction transaction, CaseRow[] chunk)
    {
        if (!IsOn && job.Options.SameIds is not true)
            return chunk;

        if (IsOn && earlierFiles.Count > 0)
            Array.ForEach(chunk, CheckSequence);
        var found = await equivalentIds.FindAsync(transaction, chunk.Select(row => row.Id));
        return Array.ConvertAll(chunk, row => WithEquivalentId(row, found[row.Id]));
    }

    public void AddNew(in CaseRow row)
    {
        if (storedContexts.Count > 0)
            CollectionsMarshal.GetValueRefOrAddDefault(newContexts, row.Context, out _)++;
    }

    /// <summary>Call after the last chunk.</summary>
    public void CheckWhole()
    {
        var hash = newContexts.Aggregate(default(MultisetHash), (sum, pair) => sum.With(pair.Key, pair.Value));
        if (hash.IsDistinctive && storedHashes.ContainsValue(hash))
        {
            throw Refusal(
                $"The file's {hash.Cases:N0} cases have exactly the same h and b as an equal number of stored cases, and no ids tell them apart.",
                "If they are the same cases, undo the earlier import first."
            );
        }

        if (Overlap.Between(newContexts, storedContexts) is { } shared)
        {
            throw Refusal(
                $"About {shared:N0} of the file's cases have exactly the same h and b as stored cases. That is far more than chance would give, and no ids tell them apart.",
                "If they are the same cases, undo the earlier import, or take them out of this file."
            );
        }
    }

    public void Dispose() => sequence.Dispose();

    private static bool AreAlike(CaseRow row, StoredCase stored) =>
        row.Case.Level == stored.Level && Math.Abs(row.Case.B - stored.B) <= RoundingOfB;

    private CaseRow WithEquivalentId(CaseRow row, IEnumerable<StoredCase> candidates)
    {
        if (candidates.FirstOrDefault(stored => AreAlike(row, stored)) is not { } equivalent)
            return row;
        if (job.Options.SameIds is true)
            return row with { Id = equivalent.Id, Case = row.Case with { B = equivalent.B } };

        throw Refusal(
            $"Row {row.Number}: {UserText.Quote(row.Id)} looks like the stored case {UserText.Quote(equivalent.Id)}, and has its h and b.",
            $"If such ids are the same, say so with {job.Settings.FormatOption("same-ids", "true")}."
        );
    }

    private void CheckSequence(CaseRow row)
    {
        sequence.Add(row);
        if (
            earlierFiles[sequence.Count]
                .Any(name => name == sequence.Name && row.Id != SequenceHash.IdOf(name, sequence.Count))
        )
        {
            throw Refusal(
                $"The file's first {sequence.Count:N0} cases are those of an earlier file that had no ids.",
                "Undo the import of that file, or take them out of this one."
            );
        }
    }

    /// <summary>Looks for a column whose values are the ids of stored cases like the rows.</summary>
    private async Task CheckForIdsElsewhereAsync(HistoryFile file, Database database)
    {
        var rows = file.Rows(new RowTally()).Take(RowsToSample).ToDictionary(row => row.Number);
        var table = Table.Open(job.File.Content, job.Settings with { EveryColumn = true }, "h", "b", "y");
        var cells = table.FirstRows(2 * RowsToSample).FindAll(row => rows.ContainsKey(row.Number));
        foreach (var column in table.Columns())
        {
            var ids = cells.ConvertAll(row => SpreadsheetText.Unprotect(column.In(row)));
            if (ids.Count < 2 || ids.Distinct().Count() < ids.Count || ids.Exists(id => id.Any(char.IsControl)))
                continue;

            await using var transaction = await database.BeginAsync();
            var stored = await transaction.FindAsync(deploymentId, [.. ids]);
            var alike = cells
                .Zip(ids)
                .Count(each =>
                    stored.TryGetValue(each.Second, out var found) && AreAlike(rows[each.First.Number], found)
                );
            if (2 * alike > stored.Count)
            {
                throw Refusal(
                    $"The column {UserText.Quote(column.Name)} holds the ids of stored cases with the same h and b.",
                    $"Name it with {job.Settings.FormatOption("id", UserText.Quote(column.Name))}."
                );
            }
        }
    }

    private RefusedException Refusal(string problem, string advice) =>
        new(
            ErrorCode.SameCases,
            $"{problem} Nothing was stored. {advice} If they really are other cases, use {job.Settings.FormatOption("new-cases", "true")}.",
            "id",
            "each case once"
        );
}
