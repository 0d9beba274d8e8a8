using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Platform.Storage;

/// <summary>The columns of an interaction that change after it is stored.</summary>
/// <param name="Version">The log entry that leaves it so; null if it is as it was first stored.</param>
internal readonly record struct CaseUpdate(
    long DeploymentId,
    string Id,
    bool? Y,
    bool? Action,
    long? OutcomeAt,
    long? Value,
    long? Version
)
{
    /// <summary>For each case that the entries are about, what the last of them leaves.</summary>
    public static CaseUpdate[] After(IReadOnlyList<LogEntry> entries) =>
        [
            .. entries
                .Reverse()
                .Where(entry => entry.InteractionId is not null)
                .DistinctBy(entry => entry.InteractionId)
                .Select(entry => new CaseUpdate(
                    entry.DeploymentId,
                    entry.InteractionId!,
                    entry.Y,
                    entry.Action,
                    entry.KnownAt(),
                    entry.Value,
                    entry.Version
                )),
        ];
}
