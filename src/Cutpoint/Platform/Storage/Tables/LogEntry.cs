namespace Cutpoint.Platform.Storage.Tables;

/// <summary>The numbers are stored.</summary>
internal enum EntryKind
{
    Settings = 0,
    Outcome = 1,
    Correction = 2,
    Withdrawal = 3,
    Import = 4,
    Pin = 5,
    Unpin = 6,
}

/// <summary>One change to a deployment. Entries are numbered from 0 without gaps, and never change.</summary>
internal sealed class LogEntry
{
    public required long DeploymentId { get; init; }

    public required long Version { get; init; }

    public required EntryKind Kind { get; init; }

    /// <summary>
    /// Also the stamp by which a lost entry is told from the one that took its number, so it comes from the real clock.
    /// </summary>
    public required long CreatedAt { get; init; }

    public required string CreatedBy { get; init; }

    public string? InteractionId { get; init; }

    public int? Level { get; init; }

    public int? B { get; init; }

    /// <summary>The outcome that this entry adds to the counts.</summary>
    public bool? Y { get; init; }

    /// <summary>The outcome that this entry takes out of the counts.</summary>
    public bool? PreviousY { get; init; }

    public bool? Action { get; init; }

    /// <summary>
    /// The entry before this one about the same interaction; the chain saves an index on the busiest table.
    /// </summary>
    public long? PreviousVersion { get; init; }

    /// <summary>JSON, for the kinds that are not about one interaction.</summary>
    public string? Detail { get; init; }

    public LogChange ToChange() => new(Version, CreatedAt, Kind, Level ?? 0, B ?? 0, Y, PreviousY, Detail);
}

/// <summary>The part of an entry that a policy depends on, which is all that a rebuild reads.</summary>
internal readonly record struct LogChange(
    long Version,
    long Stamp,
    EntryKind Kind,
    int Level,
    int B,
    bool? Y,
    bool? PreviousY,
    string? Detail
);
