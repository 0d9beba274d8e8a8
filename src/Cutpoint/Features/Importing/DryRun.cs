using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Features.Outcomes;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Importing;

/// <summary>
/// A stand-in for staging that only reads the database, and remembers what the file's earlier rows would have
/// done. To stay small it knows an id by its hash.
/// </summary>
/// <param name="deployment">Null if the file would create it.</param>
internal sealed class DryRun(Deployment? deployment)
{
    private readonly Dictionary<ulong, (int B, byte Level, bool? Y, Stakes Stakes)> newCases = [];
    private readonly Dictionary<ulong, (bool? Y, bool? Action, long? Value)> outcomes = [];

    public OutcomeCounts Counts { get; private set; }

    public async Task RunAsync(Transaction transaction, CaseRow[] chunk, HistoryTally tally, DuplicateCheck duplicates)
    {
        var stored = deployment is null
            ? []
            : await HistoryTally.FindAsync(transaction, deployment.Id, [.. chunk.Select(row => row.Id)]);
        foreach (var row in await tally.WithoutTruncatedAsync(transaction, deployment?.Id, chunk))
        {
            var existing = stored.GetValueOrDefault(row.Id) ?? EarlierInFile(row.Id);
            if (tally.Add(row, existing) is { } late && Apply(late, existing) is { } refusal)
                throw refusal.About($"Row {row.Number}");
            if (existing is null)
            {
                newCases[HashOf(row.Id)] = (row.Case.B, (byte)row.Case.Level, row.Case.Y, row.Case.Stakes);
                duplicates.AddNew(row);
            }
        }
    }

    /// <summary>Gives for each change why it would not pass, or null.</summary>
    public async Task<RefusedException?[]> RunAsync(Transaction transaction, IReadOnlyList<OutcomeChange> changes)
    {
        var stored = await transaction.FindAsync(deployment!.Id, OutcomeRules.IdsOf(changes));
        return [.. changes.Select(change => Apply(change, stored.GetValueOrDefault(change.Id)))];
    }

    private static ulong HashOf(string id) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(id.AsSpan()));

    private StoredCase? EarlierInFile(string id) =>
        newCases.TryGetValue(HashOf(id), out var row)
            ? new StoredCase(
                id,
                row.Level,
                row.B,
                Decision: null,
                row.Y,
                Action: null,
                OutcomeVersion: null,
                IsDated: false,
                Staged: true,
                DecidedAt: 0,
                OutcomeAt: null
            )
            {
                Stakes = row.Stakes,
            }
            : null;

    private RefusedException? Apply(OutcomeChange change, StoredCase? stored)
    {
        if (stored is not null && outcomes.TryGetValue(HashOf(change.Id), out var earlier))
            stored = stored.With(earlier.Y, earlier.Action, stored.OutcomeAt, earlier.Value);
        if (OutcomeRules.Validate(deployment!, stored, change) is { } refusal)
            return refusal;

        var changed = change.AppliedTo(stored!, Timestamp.Now);
        Counts = Counts.With(stored!, changed);
        if (!change.IsLoss)
            outcomes[HashOf(change.Id)] = (changed.Y, changed.Action, changed.Value);
        return null;
    }
}
